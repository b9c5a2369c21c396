import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  RELEASE_SYNC,
  type QuickJSContext,
  type QuickJSHandle,
} from "quickjs-emscripten";
import { ENTRY_POINT, type AppEvent, type Command } from "../../../app/api.ts";

const MIB = 1024 * 1024;
const WASM_PAGE_BYTES = 64 * 1024;
/** The whole engine, stack included. Its own accounting misses most allocations under Emscripten, so its memory is capped. */
const MEMORY_LIMIT = 64 * MIB;
const INITIAL_MEMORY = 16 * MIB;
const STACK_LIMIT = 128 * 1024;

/** Less than the sound that is queued ahead, so that a hung app is not heard. */
const DEADLINE_MS = 150;
/**
 * QuickJS polls every 10,000 branches. A call is stopped only after this many polls too, so that a stall of the whole
 * process, or a slow board, is not blamed on the app.
 */
const POLLS_BEFORE_DEADLINE = 30;

/** The app in a QuickJS engine of its own, which can reach nothing but its entry point. After it has thrown, drop it. */
export class Sandbox {
  private readonly entry: QuickJSHandle;
  private deadline = Infinity;
  private polls = 0;

  private constructor(
    private readonly context: QuickJSContext,
    code: string,
  ) {
    context.runtime.setMaxStackSize(STACK_LIMIT);
    context.runtime.setInterruptHandler(
      () => ++this.polls > POLLS_BEFORE_DEADLINE && performance.now() > this.deadline,
    );
    this.startDeadline();
    context.unwrapResult(context.evalCode(code, "app.js")).dispose();
    this.entry = context.getProp(context.global, ENTRY_POINT);
  }

  static async create(code: string): Promise<Sandbox> {
    const wasmMemory = new WebAssembly.Memory({
      initial: INITIAL_MEMORY / WASM_PAGE_BYTES,
      maximum: MEMORY_LIMIT / WASM_PAGE_BYTES,
    });
    const engine = await newQuickJSWASMModuleFromVariant(newVariant(RELEASE_SYNC, { wasmMemory }));
    return new Sandbox(engine.newContext(), code);
  }

  /** Throws if the app throws, passes its deadline or runs out of memory. */
  dispatch(event: AppEvent, now: number): Command[] {
    const { context } = this;
    this.startDeadline();
    const result = context
      .newString(JSON.stringify({ event, now }))
      .consume((message) => context.callFunction(this.entry, context.undefined, message));
    return JSON.parse(context.unwrapResult(result).consume((reply) => context.getString(reply))) as Command[];
  }

  private startDeadline(): void {
    this.polls = 0;
    this.deadline = performance.now() + DEADLINE_MS;
  }
}
