// Requests to the server. A failure is shown to the user, and gives null.
import { byId, say, tell } from "./dom.js";

let waiting = 0;

function options(body, method) {
  if (body === undefined) return { method };
  if (body instanceof FormData) return { method: "POST", body };
  return { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
}

export async function ask(address, body, method = "GET") {
  byId("busy").hidden = !++waiting;
  try {
    const reply = await fetch(`${address}?ui=${document.documentElement.lang}`, options(body, method));
    const content = await reply.json();
    if (reply.ok) return content;
    tell(content.message);
  } catch {
    tell(say("web.failed"));
  } finally {
    byId("busy").hidden = !--waiting;
  }
  return null;
}

export function upload(address, files, fields = {}) {
  if (files.reduce((bytes, file) => bytes + file.size, 0) > Number(document.body.dataset.limit)) {
    tell(say("web.too-large"));
    return null;
  }
  const form = new FormData();
  files.forEach((file) => form.append("file", file));
  Object.entries(fields).forEach(([name, value]) => form.append(name, value));
  return ask(address, form);
}
