// The plain words for satmatch's own names.

const PEOPLES_PROFILE = "People with their 1st / 2nd / … choice";
const MOST_FIRST = {
  label: "As many first choices as possible",
  measure: PEOPLES_PROFILE,
  hint: "Then second choices, and so on.",
};
const FEWEST_LAST = {
  label: "As few last choices as possible",
  measure: PEOPLES_PROFILE,
  hint: "Then next-to-last, and so on.",
};

// Where the market is not of the kind that a goal needs, its counterpart takes over.
export const GOALS = {
  "max-size": { label: "Place as many as possible", measure: "Places given" },
  "left-optimal": {
    label: "Give people the best choices overall",
    measure: "Sum of people's ranks",
    needsPlaces: true,
    counterpart: "egalitarian",
  },
  "left-rank-maximal": { ...MOST_FIRST, needsPlaces: true, counterpart: "rank-maximal" },
  "left-generous": { ...FEWEST_LAST, needsPlaces: true, counterpart: "generous" },
  // These count both sides, and only among roommates are both sides people.
  "rank-maximal": { ...MOST_FIRST, needsRoommates: true, counterpart: "left-rank-maximal" },
  generous: { ...FEWEST_LAST, needsRoommates: true, counterpart: "left-generous" },
  "min-regret": {
    label: "Make the worst choice given as good as possible",
    measure: "Worst rank given",
    hint: "If places rank people, their choices count too.",
  },
  "even-load": {
    label: "Spread people evenly",
    measure: "Sum of squared loads",
    hint: "Over supervisors if there are any, or else over places.",
    needsPlaces: true,
  },
  "min-changes": { label: "Move as few as possible from an earlier result", measure: "People moved" },
  egalitarian: {
    label: "Give everyone, on both sides, the best choices overall",
    measure: "Sum of all ranks",
  },
  "right-optimal": {
    label: "Give places the people that they rank highest",
    measure: "Sum of places' ranks",
    needsPlaces: true,
  },
  balanced: {
    label: "Do the best for the side that fares worse",
    measure: "Worse side's sum of ranks",
    needsPlaces: true,
  },
  "sex-equal": { label: "Treat both sides equally", measure: "Gap between the sides", needsPlaces: true },
  "min-blocking-pairs": { label: "As few fair complaints as possible", measure: "Fair complaints" },
};

export const STABILITIES = {
  weak: { label: "No one has a fair complaint", hint: "Recommended. This is known as a stable matching." },
  almost: {
    label: "As few complaints as possible",
    hint: "For when your rules or minimums leave no other way. It comes before every goal.",
  },
  none: {
    label: "Complaints do not matter",
    hint: "Only the goals count. It may place more people, at the cost of others' better choices.",
  },
  strong: {
    label: "None, even where one side is indifferent",
    hint: "Strong stability. Often impossible.",
    isRare: true,
  },
  super: {
    label: "None, even where both are indifferent",
    hint: "Super-stability. Often impossible.",
    isRare: true,
  },
};

export const PARTS = {
  left: "People and their choices",
  right: "Places, with seats or rankings",
  capacities: "Seats at each place",
  lecturers: "Supervisors",
  master: "One ranking of people, for all places",
  left_capacities: "How many places each person takes",
  constraints: "Rules",
  previous: "An earlier result",
  unused: "Do not use",
};

export const ROLES = {
  name: "Name",
  choice: "Choices, by name",
  option: "Ranks or scores for one option",
  value: "The row's rank or score",
  master: "A mark that all places go by",
  capacity: "Seats",
  "lower-quota": "Minimum",
  lecturer: "Supervisor",
  couple: "Partner in a couple",
  ignore: "Not used",
};

// By the arguments of `read_tables`.
export const SETTINGS = {
  capacities: "The same seats at every place",
  left_capacities: "Places that each person takes",
  unlisted: "What someone did not list",
  scale: "The words in a grid, best first",
  unacceptable: "Cells that mean “not this one”",
  charset: "The code page, if letters look wrong",
  left_as: "How to read the people's table",
  right_as: "How to read the places' table",
  master_as: "In one ranking for all places",
  keep_last: "If someone answered twice, keep the last",
  ignore_unknown: "Skip names that no table has a row for",
  lottery: "Break the places' ties by a lottery",
  seed: "A seed, so that luck decides among equals",
  columns: "What columns are taken for",
  master: "The one ranking for all places",
  right: "The sheet of places",
};

export const number = (value) => value.toLocaleString("en");
export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const beginsWithFile = (text) => /^\S+\.\w/.test(text);
export const sentence = (text) =>
  (beginsWithFile(text) ? text : capitalised(text)) + (/[.?!]$/.test(text) ? "" : ".");
export const valueText = (value) =>
  Array.isArray(value) ? value.map(number).join(" / ") || "0" : number(value);
export const goalLabel = (name) => GOALS[name]?.label ?? name;
export const goalMeasure = (name) => GOALS[name]?.measure ?? name;

export function ordinal(rank) {
  const ending = { one: "st", two: "nd", few: "rd", other: "th" };
  return rank + ending[new Intl.PluralRules("en", { type: "ordinal" }).select(rank)];
}
