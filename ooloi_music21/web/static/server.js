// Talking to the server. It keeps nothing, so each request carries the score.

export async function request(path, { query, score, signal } = {}) {
  const address = `${path}?${new URLSearchParams(query)}`;
  let response;
  try {
    response = await fetch(address, score ? { method: "POST", body: score, signal } : { signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    throw new Error("The program is not answering. Start it again with: ooloi-music21 web");
  }
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({}));
  throw new Error(reply.error ?? `The program refused the request (${response.status}).`);
}

// Yield each line of JSON as it arrives.
export async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read; !(read = await reader.read()).done; ) {
    const whole = (rest + read.value).split("\n");
    rest = whole.pop();
    for (const line of whole) yield JSON.parse(line);
  }
}

// One job at a time: starting another stops the last, so a late answer never replaces a newer one.
export class Latest {
  #controller = new AbortController();

  start() {
    this.stop();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }

  stop() {
    this.#controller.abort();
  }
}
