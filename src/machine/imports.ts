import { Op } from "../schedule/scheduler.js";
import type { Machine } from "./machine.js";
import { formatPrintf } from "./printf.js";

type Imports = Record<string, (...args: number[]) => unknown>;

function instrumentation(m: Machine): Imports {
  return {
    load: (address, dependency, site) => m.accesses.load(address, dependency, site),
    store: (address, low, high, dependency, valueDependency, site) =>
      m.accesses.store(address, low, high, dependency, valueDependency, site),
    rmw: (address, low, high, dependency, site) => m.accesses.rmw(address, low, high, dependency, site),
    cmpxchg: (address, expectedLow, expectedHigh, low, high, dependency, site) =>
      m.accesses.cmpxchg(address, expectedLow, expectedHigh, low, high, dependency, site),
    copy_in: (address, size, dependency, site) => m.accesses.copyIn(address, size, dependency, site),
    copy_out: (address, size, dependency, site) => m.accesses.copyOut(address, size, dependency, site),
    fill: (address, byte, size, dependency, site) => m.accesses.fill(address, byte, size, dependency, site),
    refuel: (site) => m.contexts.refuel(site),
    grow_stack: (stackPointer, site) => {
      if (!m.guest.growStack(m.current, stackPointer)) m.failures.stackOverflow(site);
    },
    fault: (fault, site) => m.failures.fault(fault, site),
    compare: (aLow, aHigh, bLow, bHigh, site) => m.events.compared(site, aLow, aHigh, bLow, bHigh),
  };
}

function checks(m: Machine): Imports {
  return {
    fail: (what, site) => m.failures.assertion(m.ram.text(what), site, true),
    warn: (what, site) => m.failures.assertion(m.ram.text(what), site, false),
    vprint: (format, list, site) => {
      if (m.audience.wantsOutput) m.events.printed(m.locate(site), formatPrintf(m.ram, format, list));
    },
    exit: (status, site) => m.phases.exitProgram(status, site),
    choose: (count) => {
      const value = m.sample(count);
      m.trace.add(value, count);
      // A loop that throws dice may end at any lap.
      m.current.loop.saw(m.steps);
      return value;
    },
    spurious: () => {
      if (!m.waits.happensSpuriously(m.current)) return 0;
      // The next lap of its loop may go differently.
      m.current.loop.saw(m.steps);
      return 1;
    },
    ignore_races: (delta) => {
      m.current.ignoresRaces += delta;
    },
    speculative_reads: (delta) => m.accesses.speculate(delta),
    ignore_poison: (delta) => {
      m.current.poisonIgnored += delta;
    },
    assert_exclusive: (address, size, flags, mask, site) =>
      m.accesses.assertExclusive(address, size, flags, mask, site),
    compare_bytes: (a, b, size, site) => m.events.comparedBytes(site, a, b, size),
  };
}

function synchronization(m: Machine): Imports {
  return {
    fence: (fence, site) => m.accesses.fence(fence, site),
    release: (object, site) => m.sync.release(m.locate(site), m.sync.objectAt(object)),
    acquire: (object, site) => m.sync.acquire(m.locate(site), m.sync.objectAt(object)),
    lock_init: (lock, key, name, site) => m.locks.init(lock, key, name, site),
    lock_destroy: (lock, site) => void m.locks.retire(lock, site),
    lock_timed: (lock, flags, timeout, site) => m.locks.acquire(lock, flags, timeout, site),
    unlock: (lock, flags, site) => m.locks.release(lock, flags, site),
    lock_state: (lock, site) => m.locks.state(lock, site),
    assert_held: (lock, how, site) => m.locks.assertHeld(lock, how, site),
    wait_prepare: (channel, flags, site) => m.waits.prepare(channel, flags, site),
    wait_commit: (timeout, site) => m.waits.commit(timeout, site),
    wait_cancel: (site) => m.waits.cancel(site),
    wake: (channel, count, site) => m.waits.wake(channel, count, 0, site),
    wake_matching: (channel, count, flags, site) => m.waits.wake(channel, count, flags, site),
    wake_thread: (handle, flags, site) => m.waits.wakeThread(handle, flags, site),
    lazy_wakeups: (channel) => m.waits.markLazy(channel),
    rcu_read: (delta, site) => m.rcu.read(delta, site),
    rcu_synchronize: (site) => m.rcu.synchronize(site),
  };
}

function contexts(m: Machine): Imports {
  return {
    now: (site) => m.contexts.now(site),
    irq_set: (enabled, site) => m.contexts.setIrqs(enabled, site),
    softirq_disable: (delta, site) => m.contexts.disableSoftirqs(delta, site),
    preempt_disable: (delta, site) => m.contexts.disablePreemption(delta, site),
    migrate_disable: (delta) => {
      m.current.migrateOff += delta;
    },
    might_sleep: (site) => m.events.maySleep(m.locate(site), false),
    context: () => m.contexts.flags(),
    cpu: () => m.contexts.cpu(),
    cpu_count: () => m.cpus.count,
    yield: (site) => m.contexts.yield(site),
    delay: (duration, site) => m.contexts.yield(site, duration),
  };
}

function threads(m: Machine): Imports {
  return {
    thread_create: (code, argument, epilogue, name, flags, site) =>
      m.roster.create(code, argument, epilogue, name, flags, site),
    thread_start: (handle, site) => m.roster.start(handle, site),
    after_main: (code) => m.phases.runAfterMain(code),
    thread_exit: (result) => m.phases.exitThread(result),
    thread_join: (handle, site) => m.roster.join(handle, site),
    thread_detach: (handle) => m.roster.detach(handle),
    thread_joinable: (handle) => Number(m.roster.byHandle(handle)?.joinable === true),
    thread_bind: (handle, cpu) => {
      const thread = m.roster.byHandle(handle);
      if (thread) thread.boundCpu = cpu;
    },
    self: () => m.roster.handleOf(m.current),
    signal: (handle, site) => {
      const thread = m.reach(Op.Other, 0, site) ? m.roster.byHandle(handle) : undefined;
      if (thread) m.waits.signal(thread);
    },
    defer: (key, tableIndex, argument, queue, delay, flags, site) =>
      m.deferrals.defer({ key, tableIndex, argument, queue, delay, flags }, site),
    defer_cancel: (key, site) => m.deferrals.cancel(key, site),
    defer_state: (key, site) => m.deferrals.state(key, site),
    defer_wait: (key, what, site) => m.deferrals.wait(key, what, site),
  };
}

function memory(m: Machine): Imports {
  return {
    alloc: (size, alignment, flags, site) => m.allocations.allocate(size, alignment, flags, site),
    free: (block, site) => m.allocations.free(block, site),
    alloc_size: (block) => m.allocations.sizeOf(block),
    is_freed: (address) => Number(m.heap.poisoned(address, 1)),
    mark_allocated: (block, size, site) => m.allocations.markAllocated(block, size, site),
    mark_freed: (block, size, site) => m.allocations.markFreed(block, size, site),
    user_room: (address) => m.calls.room(address),
    user_fetched: (from, size) => m.calls.fetched(from, size),
  };
}

/** All that a module can call. Nothing here reaches a file, the network or the real clock. */
export function createImports(machine: Machine): WebAssembly.ModuleImports {
  return Object.assign(
    {},
    ...[instrumentation, checks, synchronization, contexts, threads, memory].map((group) => group(machine)),
  );
}
