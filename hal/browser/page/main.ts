import { SOCKET_PATH, type BoxMessage, type PageMessage } from "../protocol.ts";
import { element } from "./element.ts";
import { receiveImages } from "./images.ts";
import { Panel } from "./panel.ts";
import { connectRemote } from "./remote.ts";
import { Speakers } from "./speakers.ts";

const RECONNECT_MS = 1000;

const soundHint = element("#sound-hint", HTMLButtonElement);
const offline = element("#offline", HTMLElement);
const drill = element("#drill", HTMLButtonElement);
const screen = element("#screen", HTMLElement);
const panel = await Panel.create(element("#picture", HTMLCanvasElement), element("#overlay", HTMLCanvasElement));
const speakers = new Speakers(
  (blocked) => (soundHint.hidden = !blocked),
  (report) => send({ type: "speakers", ...report }),
);

let socket: WebSocket | undefined;
let watching: AbortController | undefined;
/** The page's clock less the box's. The quickest message tells it best, and on one machine it does not drift. */
let offset = Infinity;

function onPageClock({ sent, at }: { sent: number; at: number }): number {
  offset = Math.min(offset, performance.now() / 1000 - sent);
  return at + offset;
}

/** A hidden page goes on with the sound alone. */
function watchIfVisible(): void {
  watching?.abort();
  if (document.hidden || socket?.readyState !== WebSocket.OPEN) return;
  const { signal } = (watching = new AbortController());
  const lost = (): void => {
    if (!signal.aborted) socket?.close();
  };
  receiveImages(signal, (header, pixels) => panel.take(header, pixels, onPageClock(header))).then(lost, lost);
}

function send(message: PageMessage): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

function connect(): void {
  let message: BoxMessage | undefined;
  socket = new WebSocket(`ws://${location.host}${SOCKET_PATH}`);
  socket.binaryType = "arraybuffer";
  socket.addEventListener("open", () => {
    offset = Infinity;
    offline.hidden = true;
    speakers.report();
    watchIfVisible();
  });
  socket.addEventListener("message", ({ data }: MessageEvent<string | ArrayBuffer>) => {
    if (typeof data === "string") message = JSON.parse(data) as BoxMessage;
    if (message?.type === "discard-sound") speakers.discard();
    else if (message?.type === "drills") drill.hidden = false;
    else if (message && typeof data !== "string") speakers.play(new Int16Array(data), message, onPageClock(message));
  });
  socket.addEventListener("close", () => {
    offline.hidden = false;
    drill.hidden = true;
    watching?.abort();
    setTimeout(connect, RECONNECT_MS);
  });
}

// Browsers allow sound only after a click or a key.
for (const gesture of ["click", "keydown"]) addEventListener(gesture, () => speakers.unblock());
document.addEventListener("visibilitychange", watchIfVisible);
screen.addEventListener(
  "dblclick",
  () => void (document.fullscreenElement ? document.exitFullscreen() : screen.requestFullscreen()),
);
connectRemote((key) => send({ type: "key", key }));
drill.addEventListener("click", () => {
  send({ type: "drill" });
  // With the focus, Enter would start another drill instead of closing this one.
  drill.blur();
});
connect();
