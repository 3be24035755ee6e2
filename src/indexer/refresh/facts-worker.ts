// A thread that helps to check the files of a very large brain.
import { workerData } from "node:worker_threads";
import { takeShares } from "./parallel-facts.js";

takeShares(workerData, workerData.paths.split("\0"));
