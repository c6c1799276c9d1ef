// A draft, and the changes to it that need no server: arranging its levels, and its undo history.
//
// A draft is stored as JSON, so its keys must not change:
//   format        the version of this layout
//   name          the name of the file that it was opened from, or ""
//   pack          `Pack` of pack.py. Each level is a `Document` of document.py with an `id` besides
//   selected      the id of the level that the board shows
//   typed         the text in the box "The file" as long as it has not been read into `pack`, or else null
//   past, future  the steps for undo and for redo
//   group         the name of the run of changes, such as one stroke, that the last step of `past` undoes
//   commands      what the user has asked for and is not done yet (see editor.js)
//   moveLists     the player's moves, by the id of their level (see play.js)
//   mode, brush   "draw" or "play", and the name of the selected brush
//   previous      the id of the draft that was open before this one, or null
//
// A pack, a level and `moveLists` are replaced and never changed. So comparing references shows what is new.
const MAX_HISTORY = 200;

function makeDraft({ pack, name = "", number = 1 }) {
  const levels = pack.levels.map((level) => ({ id: makeId(), ...level }));
  return {
    format: 3,
    name,
    pack: { ...pack, levels },
    selected: levels[number - 1].id,
    typed: null,
    past: [],
    future: [],
    group: null,
    commands: [],
    moveLists: {},
    mode: "draw",
    brush: null,
    previous: null,
  };
}

// Returns the text of a draft's whole file.
function getFileText({ typed, pack }) {
  return typed ?? pack.head + pack.levels.map((level) => (level.gap ?? "") + level.text).join("") + pack.tail;
}

// Returns the pack with these levels, each of them ending its last line and set apart from the one before.
function arrangeLevels(pack, levels) {
  const arranged = levels.map((level, index) => {
    const gap = index === 0 ? null : (level.gap ?? pack.separator);
    const lacksLineEnd = !/[\r\n\x85\u2028\u2029]$/.test(level.text) && index < levels.length - 1;
    const text = lacksLineEnd ? level.text + pack.separator.match(/(\r\n|.)$/s)[0] : level.text;
    return gap === level.gap && text === level.text ? level : { ...level, gap, text };
  });
  return { ...pack, levels: arranged };
}

// Returns how many items at the start of two lists are the same, and how many of the others at their end.
function countCommonEnds(one, other, isSame = Object.is) {
  const most = Math.min(one.length, other.length);
  let [atStart, atEnd] = [0, 0];
  while (atStart < most && isSame(one[atStart], other[atStart])) atStart++;
  while (atStart + atEnd < most && isSame(one.at(-1 - atEnd), other.at(-1 - atEnd))) atEnd++;
  return [atStart, atEnd];
}

// Returns the pack that the server has read from a changed text, with the ids of the old pack's levels. A level
// also keeps what its text cannot say: a budget that the file cannot hold, a title taken from the file's name, and, if
// its board is the same, its drawing.
function adoptLevels(oldPack, readPack) {
  const oldLevels = matchLevels(oldPack.levels, readPack.levels);
  const lacksTitleLine = ({ outline }) => (outline?.title ?? null) === null;
  const levels = readPack.levels.map((level, index) => {
    const old = oldLevels[index];
    if (!old || old.game !== level.game) return { id: makeId(), ...level };
    const adopted = { ...old, ...level };
    if (!level.outline?.has_header) adopted.budget = old.budget;
    if (lacksTitleLine(old) && lacksTitleLine(level) && readPack.levels.length === 1) adopted.title = old.title;
    if (getBoardText(old) === getBoardText(level)) Object.assign(adopted, { drawing: old.drawing, uncut: old.uncut });
    return JSON.stringify(adopted) === JSON.stringify(old) ? old : adopted;
  });
  return { ...readPack, levels };
}

function getBoardText({ text, outline }) {
  return text
    .split(/\r\n?|\n/)
    .slice(outline?.board_start, outline?.board_end)
    .join("\n");
}

// Returns the old level, or undefined, that each new level has come from. Levels with the same text match, wherever
// they stand. The others are taken to be edited, and match in their order.
function matchLevels(oldLevels, newLevels) {
  const getKey = ({ text }) => text.replace(/\r\n?/g, "\n").trim();
  const [atStart, atEnd] = countCommonEnds(oldLevels, newLevels, (one, other) => getKey(one) === getKey(other));
  const [oldMiddle, newMiddle] = [oldLevels, newLevels].map((levels) => levels.slice(atStart, levels.length - atEnd));
  const oldByText = Map.groupBy(oldMiddle, getKey);
  const moved = newMiddle.map((level) => oldByText.get(getKey(level))?.shift());
  const taken = new Set(moved);
  const edited = oldMiddle.filter((level) => !taken.has(level));
  const middle = moved.map((level) => level ?? edited.shift());
  return [...oldLevels.slice(0, atStart), ...middle, ...oldLevels.slice(oldLevels.length - atEnd)];
}

// Returns the step that leads from one state to another. A state is what undo restores: the `pack`, `selected` and
// `typed` of a draft. A step holds only the levels that differ, and the `rest` of the pack's fields, so it is as small
// in a large pack as in a small one.
function makeStep(from, to) {
  const { levels, ...rest } = to.pack;
  const [start, atEnd] = countCommonEnds(from.pack.levels, levels);
  const count = from.pack.levels.length - start - atEnd;
  return {
    start,
    count,
    levels: levels.slice(start, levels.length - atEnd),
    rest,
    selected: to.selected,
    typed: to.typed,
  };
}

// Returns the state to which a step leads.
function applyStep(from, { start, count, levels, rest, selected, typed }) {
  return { pack: { ...rest, levels: from.pack.levels.toSpliced(start, count, ...levels) }, selected, typed };
}

// Returns the state before the changes of a group, which is the present state unless the group made the last change.
function getStateBefore(draft, group) {
  const { pack, selected, typed } = draft;
  return group && group === draft.group ? applyStep(draft, draft.past.at(-1)) : { pack, selected, typed };
}

// Changes the state of a draft in a way that can be undone. Successive changes of one group are undone together.
function commit(draft, changes, group = null) {
  const before = getStateBefore(draft, group);
  if (group && group === draft.group) draft.past.pop();
  Object.assign(draft, changes, { group: null });
  const step = makeStep(draft, before);
  const isSameRest = step.rest.head === draft.pack.head && step.rest.tail === draft.pack.tail;
  if (step.count || step.levels.length || step.typed !== draft.typed || !isSameRest) {
    Object.assign(draft, { past: [...draft.past, step].slice(-MAX_HISTORY), future: [], group });
  }
}

// Replaces a draft's pack as a part of the last change, with which it will be undone.
function amend(draft, pack) {
  const before = draft.past.length && applyStep(draft, draft.past.pop());
  draft.pack = pack;
  if (before) draft.past.push(makeStep(draft, before));
}

// Takes the last step of the list `from`, which is "past" or "future", and adds the way back to the list `to`.
function moveInHistory(draft, from, to) {
  const state = applyStep(draft, draft[from].pop());
  draft[to].push(makeStep(state, draft));
  Object.assign(draft, state, { group: null });
}
