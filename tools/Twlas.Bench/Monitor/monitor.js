// Polls the state and fills the panels. Text from a log only ever enters the page as text nodes.
import { SiteMap, drawHeight } from './monitor-map.js';

const POLL_MS = 80;
const COLOURS = ['#0a84c6', '#d55e00', '#b565a7', '#009e73', '#7f6fe0', '#b58900', '#d6336c', '#0e9aa7'];
const ADVICE = new Map(Object.entries({
  too_few_anchors: 'Too few anchors answered. Check their power and line of sight.',
  collinear_anchors: 'The anchors heard lie on a line. Spread them out.',
  coplanar_anchors: 'The anchors heard lie in one plane. Set height_m or side on the tag.',
  inconsistent: 'The measurements disagree. Check the anchors’ coordinates and antenna delays.',
  no_velocity: 'Mode 1 needs a velocity from the application.',
}));

const byId = id => document.getElementById(id);
const map = new SiteMap(byId('map'), draw);
const shown = new Map();
let state = null;
let reachable = true;
let selectedId = null;

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Rebuilds a panel only when its data has changed, so that text in it can be selected. */
function fill(id, items, build) {
  const key = JSON.stringify(items);
  if (shown.get(id) !== key) byId(id).replaceChildren(...items.map(build));
  shown.set(id, key);
}

const fixed = (value, decimals, unit) => value === null ? '–' : `${value.toFixed(decimals)} ${unit}`;
const percent = share => fixed(share === null ? null : share * 100, 0, '%');
const row = (...cells) => element('tr', '', ...cells.map(cell => element('td', '', cell)));

function isOverdue(node) {
  return state.status !== 'ended' && node.age_s !== null && (!reachable || node.age_s > Math.max(2, 3 / (node.rate_hz ?? 1)));
}

function condition(node) {
  if (isOverdue(node)) return [`silent for ${node.age_s.toFixed(0)} s`, 'bad'];
  if (node.no_fix_reason !== null) return ['no fix', 'bad'];
  if (node.fix) return node.fix.coasting ? ['coasting', 'warn'] : ['fix', 'good'];
  return [node.state ?? 'waiting', 'unknown'];
}

function nodeCard(node) {
  const [word, tone] = condition(node);
  const { fix } = node;
  const title = element('div', 'title', element('h2', '', `${node.role ?? 'node'} ${node.id}`), element('span', `badge ${tone}`, word),
    element('span', 'soft', node.rounds > 0 ? `${node.fixes} fixes in ${node.rounds} rounds` : ''));
  const card = element('section', node.stale ? 'card node stale' : 'card node', title);
  card.style.setProperty('--colour', node.colour);
  if (node.no_fix_reason !== null) card.append(element('p', 'bad', ADVICE.get(node.no_fix_reason) ?? node.no_fix_reason.replaceAll('_', ' ')));
  if (fix) {
    const figures = [
      ['x', fixed(fix.x_m, 2, 'm')], ['y', fixed(fix.y_m, 2, 'm')], ['z', fixed(fix.z_m, 2, 'm')],
      ['Horizontal σ', fixed(Math.sqrt(fix.covariance_m2.xx + fix.covariance_m2.yy), 2, 'm')],
      ['Vertical σ', fixed(Math.sqrt(fix.covariance_m2.zz), 2, 'm')],
      ['Speed', fixed(Math.hypot(fix.vx_mps, fix.vy_mps, fix.vz_mps), 1, 'm/s')],
      ['Rate', fixed(node.rate_hz, 1, 'Hz')], ['Anchors used', String(fix.anchors_used)], ['Network time', fixed(fix.time_s, 1, 's')],
    ];
    card.append(element('dl', '', ...figures.map(([name, value]) => element('div', '', element('dt', '', name), element('dd', '', value)))));
  }
  return card;
}

function nodeButton([id, colour, stale, selected]) {
  const button = element('button', stale ? 'bad' : '', String(id));
  button.style.setProperty('--colour', colour);
  button.setAttribute('aria-pressed', selected);
  button.addEventListener('click', () => {
    selectedId = id;
    draw();
  });
  return button;
}

function hint(tags) {
  if (tags.length > 0 || state.anchors.length > 0) return '';
  if (state.bytes === 0) return 'Nothing has arrived yet. Press the board’s reset button.';
  return state.sound_lines === 0
    ? 'Bytes are arriving, but none of a node’s lines. Check --baud: the console runs at 921600.'
    : 'No position yet. The map needs a tag or listener with output=twlas; see its messages.';
}

function drawHeader() {
  const statuses = { reading: ['live', 'good'], unplugged: ['unplugged', 'bad'], ended: ['end of input', 'unknown'] };
  const [word, tone] = reachable ? statuses[state.status] : ['monitor stopped', 'bad'];
  byId('status').className = `badge ${tone}`;
  fill('status', [word], text => text);
  fill('source', [state.source], text => text);
  byId('totals').textContent = `${state.sound_lines} lines read · ${state.broken_lines + state.newer_lines} unreadable · ${state.foreign_lines} other`;
}

function draw() {
  if (!state) return;

  // Tags and listeners come first and get the colours.
  const nodes = [...state.nodes].sort((a, b) => (b.rounds > 0) - (a.rounds > 0)).map((node, i) => ({
    ...node,
    colour: node.rounds > 0 ? COLOURS[i % COLOURS.length] : 'var(--soft)',
    stale: node.no_fix_reason !== null || isOverdue(node),
  }));
  const tags = nodes.filter(node => node.fix);
  const selected = nodes.find(node => node.id === selectedId) ?? tags[0] ?? nodes[0];
  drawHeader();
  byId('hint').textContent = hint(tags);
  for (const mode of ['fit', 'follow']) byId(mode).setAttribute('aria-pressed', map.mode === mode);
  map.draw(state.anchors, tags, selected);
  drawHeight(byId('height'), selected);
  fill('nodes', nodes.length > 1 ? nodes.map(node => [node.id, node.colour, node.stale, node === selected]) : [], nodeButton);
  byId('selected').replaceChildren(...selected ? [nodeCard(selected)] : []);
  fill('anchors', state.anchors, anchor => row(anchor.name, element('span', anchor.health, anchor.health),
    percent(anchor.heard_share), percent(anchor.rejected_share), fixed(anchor.sync_sigma_m, 2, 'm'), fixed(anchor.z_m, 2, 'm')));
  byId('counters-title').textContent = selected ? `Counters of ${selected.id}` : 'Counters';
  fill('counters', Object.entries(selected?.counters ?? {}), ([name, value]) => row(name, String(value)));
  fill('messages', [...state.messages].reverse(), message => element('li', message.kind,
    (message.kind === 'note' ? `${message.node}: ` : '') + message.text + (message.repeats > 0 ? ` (×${message.repeats + 1})` : '')));
}

async function poll() {
  try {
    state = await (await fetch('state')).json();
    reachable = true;
  } catch {
    reachable = false;
  }
  setTimeout(poll, reachable && state.status !== 'ended' ? POLL_MS : 1000);
  draw();
}

for (const mode of ['fit', 'follow']) {
  byId(mode).addEventListener('click', () => {
    map.mode = mode;
    draw();
  });
}

addEventListener('resize', draw);
poll();
