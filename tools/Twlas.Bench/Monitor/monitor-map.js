// Draws the map and the height plot. Coordinates are pixels, so that lines and text keep their size at any zoom.

// The 95 % point of chi-squared with two degrees of freedom.
const CHI_SQUARED_95 = 5.991;
const ARROW_SECONDS = 0.25;
const FADE_STEPS = 8;

function shape(name, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

/** Round values from low to high, at least minStep apart, each with its label. */
function ticks(low, high, minStep) {
  const power = 10 ** Math.floor(Math.log10(minStep));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= minStep);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const found = [];
  for (let i = Math.ceil(low / step); i * step <= high && found.length < 100; i++) found.push([i * step, (i * step).toFixed(decimals)]);
  return found;
}

function level(y, label, width) {
  return [shape('line', { class: 'grid', x1: 0, x2: width, y1: y, y2: y }), shape('text', { class: 'tick', x: 6, y: y - 3 }, label)];
}

function trail(points) {
  const step = Math.ceil(points.length / FADE_STEPS);
  const parts = [];
  for (let end = points.length; end > 1; end -= step) {
    const part = points.slice(Math.max(0, end - step - 1), end);
    parts.push(shape('polyline', { class: 'trail', points: part.join(' '), opacity: 0.75 * (end / points.length) ** 2 + 0.05 }));
  }
  return parts;
}

function ellipse({ xx, yy, xy }, pixelsPerMetre) {
  const mean = (xx + yy) / 2;
  const spread = Math.hypot((xx - yy) / 2, xy);
  const radius = variance => Math.sqrt(CHI_SQUARED_95 * Math.max(0, variance)) * pixelsPerMetre;

  // The screen's y points down, so the angle changes sign.
  const degrees = -Math.atan2(2 * xy, xx - yy) * 90 / Math.PI;
  return shape('ellipse', { class: 'uncertainty', rx: radius(mean + spread), ry: radius(mean - spread), transform: `rotate(${degrees})` });
}

function arrow(fix, pixelsPerMetre) {
  const length = Math.hypot(fix.vx_mps, fix.vy_mps) * ARROW_SECONDS * pixelsPerMetre;
  const d = length < 10 ? '' : `M0 0H${length}m-7 -4l7 4l-7 4`;
  return shape('path', { class: 'velocity', d, transform: `rotate(${-Math.atan2(fix.vy_mps, fix.vx_mps) * 180 / Math.PI})` });
}

export class SiteMap {
  /** 'fit', 'follow', or 'free' once the user has moved the map. */
  mode = 'fit';
  #svg;
  #view = { x: 0, y: 0, pixelsPerMetre: 50 };

  constructor(svg, redraw) {
    this.#svg = svg;
    svg.addEventListener('wheel', event => {
      event.preventDefault();
      this.#zoom(event);
      redraw();
    }, { passive: false });
    svg.addEventListener('pointerdown', event => svg.setPointerCapture(event.pointerId));
    svg.addEventListener('pointermove', event => {
      if (!svg.hasPointerCapture(event.pointerId)) return;
      this.mode = 'free';
      this.#view.x -= event.movementX / this.#view.pixelsPerMetre;
      this.#view.y += event.movementY / this.#view.pixelsPerMetre;
      redraw();
    });
  }

  draw(anchors, tags, selected) {
    const { width, height } = this.#svg.getBoundingClientRect();
    const view = this.#view;
    if (this.mode === 'fit') this.#fit(anchors, tags, width, height);
    if (this.mode === 'follow' && selected?.fix) Object.assign(view, { x: selected.fix.x_m, y: selected.fix.y_m });
    const scale = view.pixelsPerMetre;
    const place = (x, y) => [width / 2 + (x - view.x) * scale, height / 2 - (y - view.y) * scale].map(pixels => +pixels.toFixed(1));

    const shapes = [];
    for (const [x, label] of ticks(view.x - width / 2 / scale, view.x + width / 2 / scale, 55 / scale)) {
      const [at] = place(x, 0);
      shapes.push(shape('line', { class: 'grid', x1: at, x2: at, y1: 0, y2: height }));
      if (at > 30 && at < width - 30) shapes.push(shape('text', { class: 'tick', x: at + 3, y: height - 5 }, label));
    }
    for (const [y, label] of ticks(view.y - height / 2 / scale, view.y + height / 2 / scale, 55 / scale)) shapes.push(...level(place(0, y)[1], label, width));

    for (const tag of tags) {
      const { fix } = tag;
      const [x, y] = place(fix.x_m, fix.y_m);
      const blamed = anchors.filter(anchor => fix.rejected.some(id => String(id) === anchor.name)).map(anchor => place(anchor.x_m, anchor.y_m));
      shapes.push(shape('g', { class: tag.stale ? 'tag stale' : 'tag', color: tag.colour },
        ...trail(tag.trail.map(point => place(point[1], point[2]))),
        ...blamed.map(([x2, y2]) => shape('line', { class: 'blame', x1: x, y1: y, x2, y2 })),
        shape('g', { transform: `translate(${x} ${y})` },
          ellipse(fix.covariance_m2, scale), arrow(fix, scale), shape('circle', { class: 'dot', r: 4 }), shape('text', { x: 10, y: -10 }, String(tag.id)))));
    }

    // Anchors above one another are common; they stand in a column, the highest on top.
    const taken = [];
    for (const anchor of [...anchors].sort((a, b) => a.z_m - b.z_m)) {
      const [x, y] = place(anchor.x_m, anchor.y_m);
      const below = taken.filter(([otherX, otherY]) => Math.hypot(otherX - x, otherY - y) < 12).length;
      taken.push([x, y]);
      shapes.push(shape('g', { class: `anchor ${anchor.health}`, transform: `translate(${x} ${y - 15 * below})` },
        shape('path', { d: 'M0 -7L7 5H-7Z' }), shape('text', { x: 11, y: 4 }, anchor.name)));
    }
    this.#svg.replaceChildren(...shapes);
  }

  #zoom(event) {
    const box = this.#svg.getBoundingClientRect();
    const view = this.#view;
    const before = view.pixelsPerMetre;
    view.pixelsPerMetre = Math.min(5000, Math.max(0.001, before * (event.deltaY < 0 ? 1.2 : 1 / 1.2)));
    if (this.mode === 'follow') return;
    this.mode = 'free';
    const shrink = 1 / before - 1 / view.pixelsPerMetre;
    view.x += (event.clientX - box.left - box.width / 2) * shrink;
    view.y -= (event.clientY - box.top - box.height / 2) * shrink;
  }

  #fit(anchors, tags, width, height) {
    const points = [...anchors.map(anchor => [0, anchor.x_m, anchor.y_m]), ...tags.flatMap(tag => tag.trail)];
    if (points.length === 0) return;
    const [[left, right], [bottom, top]] = [1, 2].map(axis => extent(points, axis));
    const pixelsPerMetre = Math.min(Math.max(50, width - 130) / Math.max(2, right - left), Math.max(50, height - 110) / Math.max(2, top - bottom));
    Object.assign(this.#view, { x: (left + right) / 2, y: (bottom + top) / 2, pixelsPerMetre });
  }
}

function extent(points, axis) {
  return points.reduce(([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]);
}

export function drawHeight(svg, tag) {
  if (!tag?.fix) return svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect();
  const [[start, end], [low, high]] = [0, 3].map(axis => extent(tag.trail, axis));
  const seconds = Math.max(1, end - start);
  const margin = 1.96 * Math.sqrt(Math.max(0, tag.fix.covariance_m2.zz));
  const scale = (height - 44) / Math.max(0.5, high - low, margin);
  const toY = z => height / 2 + 8 - (z - (low + high) / 2) * scale;
  const toX = time => width - 20 - (end - time) / seconds * (width - 66);
  const reach = (height / 2 - 14) / scale;
  svg.replaceChildren(
    ...ticks((low + high) / 2 - reach, (low + high) / 2 + reach, 20 / scale).flatMap(([z, label]) => level(toY(z), label, width)),
    shape('g', { color: tag.colour },
      shape('polyline', { class: 'trail', points: tag.trail.map(point => [toX(point[0]), toY(point[3])]).join(' ') }),
      shape('rect', { class: 'uncertainty', x: width - 24, width: 8, y: toY(tag.fix.z_m + margin), height: 2 * margin * scale })),
    shape('text', { class: 'tick', x: width / 2, y: 15, 'text-anchor': 'middle' }, `Height of ${tag.id} in metres, over the last ${seconds.toFixed(0)} s`));
}
