import { addTask } from "./add-task.js";
import { changeArgument } from "./change-argument.js";
import { crossover } from "./crossover.js";
import { duplicateTask } from "./duplicate-task.js";
import { insertCall } from "./insert-call.js";
import { moveCall } from "./move-call.js";
import type { Mutator } from "./mutator.js";
import { removeCall } from "./remove-call.js";
import { repeatCall } from "./repeat-call.js";
import { splitTask } from "./split-task.js";

export const MUTATORS: readonly Mutator[] = [
  insertCall,
  removeCall,
  moveCall,
  repeatCall,
  changeArgument,
  addTask,
  duplicateTask,
  splitTask,
  crossover,
];
