// The title and the budget of the selected level. Each keystroke in their fields is applied at once.
const header = {
  BUDGET_NOT_STORED: "This game's files hold no budget: give it with --budget.",
  // All that is typed while a field keeps the focus is one change, to the level as it was before.
  group: makeId(),
  // The id of the level for which the field of the budget holds something that is not valid, if it does.
  invalidFor: null,

  // Shows what the level itself says, even before its view has arrived.
  show() {
    const { level, view } = editor;
    document.title = `${level.title || "Untitled"} · tileplan studio`;
    if (this.invalidFor !== level.id) this.invalidFor = null;
    if (!editor.isBusy) {
      showInField(byId("title"), level.title);
      if (!this.invalidFor) showInField(byId("budget"), level.budget ?? "");
    }
    byId("title").readOnly = !view.can_rename;
    byId("budget").ariaInvalid = String(Boolean(this.invalidFor));
    byId("budget-note").className = this.invalidFor ? "fault" : "quiet";
    let note = level.budget !== null && !view.holds_a_budget ? this.BUDGET_NOT_STORED : "";
    if (this.invalidFor) {
      const most = Number(byId("budget").max).toLocaleString("en");
      const unchanged = level.budget === null ? "still has no budget" : `keeps its budget of ${level.budget}`;
      note = `Not valid: a budget is a whole number from 0 to ${most}. The level ${unchanged}.`;
    }
    byId("budget-note").textContent = note;
  },

  type(name, fields) {
    editor.run({ type: "edit", fields, group: `${name} ${this.group} ${editor.draft.selected}`, restartsGroup: true });
  },
};

for (const id of ["title", "budget"]) byId(id).addEventListener("focus", () => (header.group = makeId()));
byId("title").addEventListener("input", ({ target }) => header.type("title", { edit: "title", title: target.value }));
byId("budget").addEventListener("input", ({ target }) => {
  header.invalidFor = target.validity.valid ? null : editor.draft.selected;
  // On the way to "2.5", the field has held "2". A request without an edit takes that back.
  header.type(
    "budget",
    header.invalidFor ? {} : { edit: "budget", budget: target.value === "" ? null : target.valueAsNumber },
  );
  header.show();
});
byId("fit").addEventListener("click", async () => {
  const budget = await verdict.waitFor(() => verdict.cost);
  if (budget === undefined) return;
  header.invalidFor = null;
  editor.run({ type: "edit", fields: { edit: "budget", budget } });
});
