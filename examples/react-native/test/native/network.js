// The native side of expo/fetch, and of the XMLHttpRequest under React Native's own fetch.
import { modules, SharedObject } from './expo';

/** Node's, taken before the set-up removes them. */
export const { fetch: nodeFetch, AbortController: NodeAbortController } = globalThis;

class NativeResponse extends SharedObject {
  get _rawHeaders() {
    return [...this.reply.headers];
  }
  get status() {
    return this.reply.status;
  }
  get url() {
    return this.reply.url;
  }
  get redirected() {
    return this.reply.redirected;
  }
  text() {
    return this.reply.text();
  }
}

/** Obeys `redirect`, as NativeRequest.kt and NativeResponse.swift do. */
class NativeRequest {
  stop = new NodeAbortController();
  constructor(response) {
    this.response = response;
  }
  async start(url, { method, headers, redirect }, body) {
    const { signal } = this.stop;
    this.response.reply = await nodeFetch(url, { method, headers, redirect, body, signal });
  }
  cancel() {
    this.stop.abort();
  }
}

modules.ExpoFetchModule = { NativeRequest, NativeResponse };

/** Follows every redirect, and tells only the last URL. */
globalThis.XMLHttpRequest = class {
  headers = [];
  open(method, url) {
    Object.assign(this, { method, url });
  }
  setRequestHeader(name, value) {
    this.headers.push([name, value]);
  }
  getAllResponseHeaders() {
    return '';
  }
  abort() {}
  async send(body) {
    try {
      const reply = await nodeFetch(this.url, { method: this.method, headers: this.headers, body });
      Object.assign(this, { status: reply.status, responseURL: reply.url, response: await reply.text() });
      this.onload();
    } catch {
      this.onerror();
    }
  }
};
