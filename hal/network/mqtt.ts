import { once } from "node:events";
import type { EventEmitter } from "node:stream";
import { connect, type MqttClient } from "mqtt";
import { causeOf } from "../ports/system-error.ts";
import { Delivery } from "./delivery.ts";

const DEFAULT_TOPIC = "rooftop/alerts";
const AT_LEAST_ONCE = 1;

/**
 * Publishes to the topic that the URL's path names. It stays connected, so that a wrong address shows at once and a
 * warning does not wait for a connection. Nothing is retained, since a new subscriber would take it for news.
 */
export class MqttOutlet extends Delivery {
  private readonly client: MqttClient;
  private readonly topic: string;
  private complained = false;

  constructor(url: URL, warn: (message: string) => void) {
    super(url, warn);
    this.topic = decodeURIComponent(url.pathname.slice(1)) || DEFAULT_TOPIC;
    const credentials = url.username && {
      username: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
    };
    this.client = connect(`${url.protocol}//${url.host}`, { ...credentials, reconnectOnConnackError: true });
    this.client.on("connect", () => (this.complained = false));
    this.client.on("error", (error) => {
      if (!this.complained)
        warn(`cannot reach the MQTT broker at ${url.host}, and will keep trying: ${causeOf(error)}`);
      this.complained = true;
    });
  }

  override close(): void {
    super.close();
    this.client.end(true);
  }

  protected async send(json: string, signal: AbortSignal): Promise<void> {
    const { client } = this;
    if (!client.connected) await once(client as unknown as EventEmitter, "connect", { signal });
    await new Promise<void>((resolve, reject) => {
      client.publish(this.topic, json, { qos: AT_LEAST_ONCE }, (error) => (error ? reject(error) : resolve()));
      const id = client.getLastMessageId();
      // Left with the client, it would be sent again on any later connection, however late.
      signal.addEventListener("abort", () => client.removeOutgoingMessage(id));
    });
  }
}
