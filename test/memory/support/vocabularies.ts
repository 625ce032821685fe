import { Fence, Order } from "../../../src/module/abi.js";
import type { Action, Vocabulary } from "./random-execution.js";

const ACCESSES: Action[] = ["load", "load", "load", "store", "store", "store", "fence", "fence"];
const ATOMICS: Action[] = ["update", "update", "failed-update"];
const LOCKS: Action[] = ["lock", "lock", "unlock", "unlock", "unlock"];
const RCU: Action[] = ["enter-reader", "enter-reader", "leave-reader", "leave-reader", "grace-period"];

const barriers: Vocabulary = {
  actions: ACCESSES,
  fences: [Fence.Read, Fence.Read, Fence.Write, Fence.Write, Fence.Full],
  loads: [Order.Once, Order.Once, Order.Once, Order.Acquire],
  stores: [Order.Once, Order.Once, Order.Release],
  updates: [Order.Once, Order.Once, Order.Acquire, Order.Release, Order.Full],
};
const everything = [...ACCESSES, ...ACCESSES, ...ATOMICS, ...LOCKS, ...RCU];

export const LINUX_VOCABULARIES: Record<string, Vocabulary> = {
  barriers,
  atomics: {
    ...barriers,
    actions: [...ACCESSES, ...ATOMICS],
    fences: [...barriers.fences, Fence.BeforeAtomic, Fence.AfterAtomic],
  },
  locks: {
    ...barriers,
    actions: [...ACCESSES, ...LOCKS],
    fences: [...barriers.fences, Fence.AfterLock, Fence.AfterUnlockLock],
  },
  rcu: { ...barriers, actions: [...ACCESSES, ...RCU] },
  everything: { ...barriers, actions: everything },
  "plain accesses": {
    ...barriers,
    actions: everything,
    loads: [...barriers.loads, Order.Plain],
    stores: [...barriers.stores, Order.Plain],
  },
};

export const C11_VOCABULARY: Vocabulary = {
  actions: [...ACCESSES, ...ACCESSES, ...ATOMICS],
  fences: [Fence.Acquire, Fence.Release, Fence.AcquireRelease, Fence.Full],
  loads: [Order.Once, Order.Once, Order.Acquire, Order.Full],
  stores: [Order.Once, Order.Once, Order.Release, Order.Full],
  updates: [Order.Once, Order.Acquire, Order.Release, Order.AcquireRelease, Order.Full],
};
