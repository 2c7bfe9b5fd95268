// The list of jobs and samples. The address holds the open job, so a reload comes back to it.
import { byId, element, fill, say, tell } from "./dom.js";
import { openJob } from "./job.js";
import { ask, upload } from "./server.js";

function enter(job) {
  if (job) location.hash = job.id;
}

async function showStart() {
  const listed = await ask("jobs");
  if (!listed) return;
  byId("folder").textContent = say("bench.kept-in", { folder: listed.folder });
  fill(byId("samples"), listed.samples.map((name) => element("button", { onclick: async () => enter(await ask(`samples/${name}`, {})) }, name)));
  fill(byId("jobs"), listed.jobs.map(({ id, name, saved }) => {
    const onclick = async () => {
      if (confirm(say("bench.really-delete", { name })) && await ask(`jobs/${id}`, undefined, "DELETE")) showStart();
    };
    const cells = [element("a", { href: `#${id}` }, name), saved, element("button", { onclick }, say("bench.delete"))];
    return element("tr", {}, ...cells.map((content) => element("td", {}, content)));
  }));
}

function route() {
  const key = /^#([0-9a-f]{32})$/.exec(location.hash)?.[1];
  tell("");
  byId("start").hidden = Boolean(key);
  openJob(key);
  if (!key) showStart();
}

async function take(chosen) {
  const files = [...chosen];
  byId("file").value = ""; // so that the same file can be chosen again after a change
  if (files.length) enter(await upload("jobs", files, { draft: "yes" }));
}

byId("file").onchange = (event) => take(event.target.files);
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
});
document.addEventListener("dragleave", () => byId("drop").classList.remove("over"));
document.addEventListener("drop", (event) => {
  if (event.target.matches("input[data-role]")) return;
  event.preventDefault();
  byId("drop").classList.remove("over");
  take(event.dataTransfer.files);
});
byId("ui").value = document.documentElement.lang;
byId("ui").onchange = (event) => { location.search = `?ui=${event.target.value}`; };
byId("open-guide").onclick = () => byId("guide").showModal();
byId("close-guide").onclick = () => byId("guide").close();
addEventListener("hashchange", route);
route();
