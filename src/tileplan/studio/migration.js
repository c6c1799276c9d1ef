// Turns what a studio of format 2 has stored into drafts. That format has one item for each set of games, both in
// localStorage and, for each tab, in sessionStorage. The item has these keys:
//   document             the level, as a `Document` without an outline
//   past, future         whole documents, for undo and for redo
//   collection           the `name` and the `text` of the file that the level came from, and its `number` there
//   turn                 the player's moves
//   typed, mode, brush   as in a draft, except that `typed` is the text of the one level
// Returns whether there was such an item.
async function migrateOldDrafts() {
  const key = `tileplan studio 1: ${Object.keys(settings.games)}`;
  const stores = tryStorage(() => [localStorage, sessionStorage]) ?? [];
  let hasMigrated = false;
  // This tab's own item comes last, so that it becomes the current draft.
  for (const text of new Set(stores.map((store) => store.getItem(key)))) {
    const old = tryStorage(() => JSON.parse(text));
    if (!old?.document) continue;
    hasMigrated = true;
    let isStored = true;
    for (const draft of await convertOldDraft(old)) {
      storage.attach(draft);
      storage.save(true);
      isStored &&= await storage.flush();
    }
    for (const store of stores) {
      if (isStored && store.getItem(key) === text) store.removeItem(key);
    }
  }
  return hasMigrated;
}

// Returns the drafts for an old item. Its collection is a draft of its own if the level is not part of that file.
async function convertOldDraft(old) {
  const collection = old.collection && (await openOldCollection(old));
  // Text that was typed stands for one level, so it must not replace a whole collection.
  const canJoin = collection?.typed === null && typeof old.typed !== "string";
  const id = makeId();
  const makeState = async (document) => {
    const inCollection = canJoin && (await putIntoCollection(document, collection.pack, old.collection.number));
    return inCollection || { pack: makeSingleLevelPack({ ...document, id }), selected: id, typed: null };
  };

  const state = await makeState(old.document);
  const hasJoined = state.selected !== id;
  const draft = { ...makeDraft({ pack: state.pack, name: hasJoined ? collection.name : "" }), ...state };
  Object.assign(draft, {
    typed: old.typed ?? null,
    mode: old.mode,
    brush: old.brush,
    moveLists: { [state.selected]: old.turn ?? {} },
  });
  for (const list of ["past", "future"]) {
    const states = [];
    for (const document of old[list] ?? []) states.push(await makeState(document));
    draft[list] = states.map((to, index) => makeStep(states[index + 1] ?? state, to));
  }
  return collection && !hasJoined ? [collection, draft] : [draft];
}

function makeSingleLevelPack(level) {
  return { levels: [{ ...level, gap: null }], head: "", tail: "", separator: "\n" };
}

// Returns the draft of an old item's collection. If the file can no longer be read, its text goes into the box.
async function openOldCollection({ collection: { name, text }, document }) {
  try {
    return makeDraft(await callServer("open", { name, text, game: document.game }));
  } catch (error) {
    if (error instanceof ConnectionError) throw error;
    return { ...makeDraft({ pack: makeSingleLevelPack(document), name }), typed: text };
  }
}

// Returns the state in which an old document has taken the place of the level with its title, or null if there is no
// such level. The level with this `number` is tried first. Its comments, which the old document lacks, stay.
async function putIntoCollection({ game, title, budget, drawing }, pack, number) {
  // A level without a title in its file was given one such as "maps:3".
  const hasTitle = (index) =>
    pack.levels[index].title ? pack.levels[index].title === title : title.endsWith(`:${index + 1}`);
  const index = [Math.min(number, pack.levels.length) - 1, ...pack.levels.keys()].find(hasTitle);
  let level = pack.levels[index];
  if (level?.game !== game) return null;
  const { id } = level;
  if (drawing) level = (await callServer("edit", { document: { ...level, drawing }, edit: "rewrite" })).document;
  if (budget !== level.budget) level = (await callServer("edit", { document: level, edit: "budget", budget })).document;
  return { pack: { ...pack, levels: pack.levels.with(index, { ...level, id }) }, selected: id, typed: null };
}
