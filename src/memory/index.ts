import type { ModelName } from "../model/options.js";
import type { MemoryModel, ModelHost } from "./model.js";
import { SequentialModel } from "./sc.js";
import { TotalStoreOrderModel } from "./tso.js";
import { WeakModel } from "./weak.js";

export const MODELS: Record<ModelName, new (host: ModelHost) => MemoryModel> = {
  sc: SequentialModel,
  tso: TotalStoreOrderModel,
  weak: WeakModel,
};
