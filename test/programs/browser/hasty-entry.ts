import "ts-atomic";
import { joinHeap } from "ts-atomic/join";

joinHeap(() => import("./own-work.js"));
