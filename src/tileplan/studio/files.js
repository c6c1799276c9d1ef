// Opening a draft (a new level, a file, a name, a text or a recent draft), and copying or downloading its file.
const files = {
  // A download waits at most this long for edits that are under way.
  MAX_WAIT_MILLISECONDS: 5000,

  open(route, fields) {
    editor.run({ type: "open", route, fields, opensDraft: true, isTransient: true });
  },

  async openFile(file) {
    // One byte past the limit is enough for the server to refuse it.
    const bytes = new Uint8Array(await file.slice(0, settings.largest_file + 1).arrayBuffer());
    this.open("open", { name: file.name, file: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) });
  },

  // Returns the text for Copy or Download, which is always that of the box, and warns of anything wrong with it.
  async prepareText() {
    const finish = async () => {
      await editor.settle();
      await readBack.check();
    };
    await Promise.race([finish(), sleep(this.MAX_WAIT_MILLISECONDS)]);
    textBox.updating.flush();
    notify(this.findWarning());
    return getFileText(editor.draft);
  },

  findWarning() {
    const { holds_a_budget: holdsBudget, needs_a_budget: needsBudget } = editor.view;
    const budgets = editor.levels.map(({ budget }) => budget);
    if (editor.textError)
      return `The file has the text of the box, which cannot be read. ${toSentence(editor.textError)}`;
    if (editor.draft.commands.some(({ type }) => type !== "play"))
      return "The file lacks the edits that the studio has not answered yet.";
    if (editor.hasUnreadText) return "The file has the text of the box, which the studio has not read yet.";
    if (readBack.problem) return readBack.problem;
    if (needsBudget && budgets.includes(null)) return "A level has no budget, so it needs --budget to be solved.";
    if (!holdsBudget && budgets.some((budget) => budget !== null)) return header.BUDGET_NOT_STORED;
    return "";
  },

  // A pack keeps the name of its file, and a single level is named after its title.
  chooseFileName(text) {
    const { name } = editor.draft;
    const isPack = editor.levels.length > 1;
    if (isPack && /^[^:]+\.\w+$/.test(name)) return name;
    const words = (isPack ? name || "levels" : editor.level.title).toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? ["level"];
    return words.join("_").slice(0, 60) + (text.trimStart().startsWith("{") ? ".json" : ".txt");
  },

  async download() {
    const text = await this.prepareText();
    const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
    makeElement("a", "", { href, download: this.chooseFileName(text) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },

  async showRecent() {
    await storage.flush();
    const summaries = await storage.list();
    byId("drafts").replaceChildren(...summaries.map((summary) => this.makeDraftItem(summary)));
    byId("no-drafts").hidden = summaries.length > 0;
    if (!byId("recent-dialog").open) byId("recent-dialog").showModal();
  },

  makeDraftItem({ id, title, game, levels, time, fingerprint }) {
    const isOpen = id === storage.id;
    const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const resume = makeElement("button", "", { className: "draft" });
    resume.append(
      makeElement("strong", title || "Untitled"),
      makeElement(
        "small",
        `${settings.games[game]}, ${formatCount(levels, "level")}, ${fingerprint ? "as opened" : "changed"}, ${isOpen ? "open now" : when}`,
      ),
    );
    resume.addEventListener("click", () => {
      byId("recent-dialog").close();
      board.focus();
      if (!isOpen) editor.run({ type: "resume", id, opensDraft: true, isTransient: true });
    });
    const remove = makeElement("button", "Delete", { disabled: isOpen });
    remove.addEventListener("click", async () => {
      if (!remove.classList.contains("fault"))
        return Object.assign(remove, { textContent: "Delete for good", className: "fault" });
      await storage.delete(id).catch((error) => notify(error.message));
      this.showRecent();
    });
    const item = makeElement("li", "", { className: "row" });
    item.append(resume, remove);
    return item;
  },
};

for (const name of settings.paintable_games) byId("new").add(new Option(settings.games[name], name));
byId("new").hidden = settings.paintable_games.length === 0;
byId("names").append(...settings.names.map((name) => new Option("", name)));

byId("new").addEventListener("change", ({ target }) => {
  files.open("new", { game: target.value });
  target.value = "";
});
byId("recent").addEventListener("click", () => files.showRecent());
byId("choose").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async ({ target }) => {
  if (target.files.length) await files.openFile(target.files[0]);
  target.value = "";
});
document.addEventListener("dragover", (event) => {
  if (event.dataTransfer.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  files.openFile(event.dataTransfer.files[0]);
});
byId("named").addEventListener("submit", (event) => {
  event.preventDefault();
  files.open("open", { level: byId("name").value });
});
document.addEventListener("paste", (event) => {
  if (!isTextField(event.target)) files.open("open", { text: event.clipboardData.getData("text") });
});
byId("copy").addEventListener("click", async () => {
  await navigator.clipboard.writeText(await files.prepareText()).catch(() => byId("text").select());
});
for (const id of ["download", "rescue"]) byId(id).addEventListener("click", () => files.download());
