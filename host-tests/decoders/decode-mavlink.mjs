// Decodes MAVLink from standard input with node-mavlink, and prints a JSON object for each message and one of totals.
import { MavLinkPacketParser, MavLinkPacketSplitter, common, minimal } from 'node-mavlink';

const registry = { ...minimal.REGISTRY, ...common.REGISTRY };

// JSON has neither 64-bit integers nor NaN.
const plain = (_, value) => typeof value === 'bigint' ? Number(value) : Number.isNaN(value) ? 'NaN' : value;

const splitter = new MavLinkPacketSplitter();
let bytes = 0;
for await (const { header, protocol, payload, buffer } of process.stdin.pipe(splitter).pipe(new MavLinkPacketParser())) {
  const type = registry[header.msgid];
  bytes += buffer.length;
  console.log(JSON.stringify({ name: type.MSG_NAME, system: header.sysid, component: header.compid, ...protocol.data(payload, type) }, plain));
}
console.log(JSON.stringify({ name: 'totals', bytes, invalid: splitter.invalidPackages }));
