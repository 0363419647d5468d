import { parentPort, workerData } from "node:worker_threads";
import { instantiate } from "../base/heap.js";
import { Team } from "../base/team.js";
import type { Membership } from "./threads.js";

const { module, memory, scratch, shared, rank, size }: Membership = workerData;
const team = new Team(shared, instantiate(module, memory, scratch), rank, size);
parentPort?.postMessage("ready");
team.serve();
