// npm run bench -- [--peers] [--repeats N] [NAME ...]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { AGAINST_PEERS } from "./against-peers.js";
import { EXPERTS } from "./experts.js";
import { buildPeers } from "./peers.js";
import { PROFILE } from "./profile.js";
import { ON_REQUEST, SCALING } from "./scaling.js";

const options = { peers: { type: "boolean" }, repeats: { type: "string", default: "3" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const usual = { ...EXPERTS, ...AGAINST_PEERS, ...SCALING, ...PROFILE };
const all = { ...usual, ...ON_REQUEST };
const unknown = positionals.find((name) => !Object.hasOwn(all, name));
if (unknown) {
  console.error(`There is no benchmark ${unknown}. There are: ${Object.keys(all).join(", ")}.`);
  process.exit(2);
}

const settings = { repeats: Number(values.repeats), peers: values.peers ? buildPeers() : undefined };
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}; medians of ${settings.repeats}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(usual)) {
  console.log(`\n${name}`);
  for (const line of all[name](settings)) console.log(`  ${line}`);
}
