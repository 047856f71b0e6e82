// Shows what a layout reads as it is changed. Without this, a button does the same.

const form = document.querySelector("[data-layout]");
const result = form.querySelector("[data-result]");
const show = form.querySelector("[data-show]");
let asking;

async function refresh() {
  asking?.abort();
  const own = (asking = new AbortController());
  const body = new FormData(form);
  body.set("result", "only");
  result.ariaBusy = "true";
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body, signal: own.signal });
    if (!response.ok || response.redirected) throw new Error(response.statusText);
    result.innerHTML = await response.text();
  } catch {
    if (own.signal.aborted) return;
    // The rows of an earlier layout must not pass for this one's.
    result.innerHTML = '<p class="padded">The result did not arrive. Press Show the result.</p>';
  }
  result.ariaBusy = "false";
}

form.addEventListener("change", ({ target }) => {
  if ("reshapes" in target.dataset) form.requestSubmit(show);
  else if (target.name !== "name") refresh();
});
