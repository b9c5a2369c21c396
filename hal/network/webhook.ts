import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { Delivery, Refusal } from "./delivery.ts";

const TOO_MANY_REQUESTS = 429;

/** Posts JSON to a URL. A name and password in it become basic authentication, and redirections are not followed. */
export class Webhook extends Delivery {
  protected send(json: string, signal: AbortSignal): Promise<void> {
    const request = this.url.protocol === "https:" ? httpsRequest : httpRequest;
    const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(json) };
    return new Promise((resolve, reject) => {
      request(this.url, { method: "POST", headers, signal }, (response) => {
        const { statusCode: status = 0 } = response.resume();
        const Failure = status >= 500 || status === TOO_MANY_REQUESTS ? Error : Refusal;
        if (status < 300) resolve();
        else reject(new Failure(`it answered with status ${status}`));
      })
        .on("error", reject)
        .end(json);
    });
  }
}
