import type { ModelName } from "../model/options.js";
import type { MemoryModel, ModelHost } from "./model.js";
import { SequentialModel } from "./sc.js";

export const MODELS: Record<ModelName, new (host: ModelHost) => MemoryModel> = {
  sc: SequentialModel,
  tso: SequentialModel,
  weak: SequentialModel,
};
