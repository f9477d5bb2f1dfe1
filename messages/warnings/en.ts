export const NO_DATA = "holds neither a trip nor a stock reading";

/** Why a file cannot be used. It follows the file's name. */
const WHY = `{reason, select, empty {is empty} noData {${NO_DATA}} unopened {cannot be opened} archive {is a kind of archive that is not read ({detail}): unpack it first} spreadsheet {is a spreadsheet or office document: save it as CSV} other {{detail}}}`;

/** The key of a warning starts with its code. Keys and their parameters are stored in `NAME.control`, so they stay. */
export const en = {
  label:
    "{code, select, INCOMPLETE {Incomplete results.} SKIPPED_FILE {A file was not read.} OVERLAP {Trips count twice.} MISSING_DAYS {Days are missing.} NO_DISTRICT {Trips were left out.} BAD_ENCODING {Some names are damaged.} UNCORRECTED {Some figures follow older definitions.} REJECTED_ROWS {Rows were rejected.} other {Warning.}}",
  why: WHY,
  "INCOMPLETE.cut":
    "{file} is cut off{line, select, none {} other { at line {line}}}, and the rest of it is missing. Get a whole copy.{isInferred, select, true { If it is whole, add a line break at its end.} other {}}",
  "INCOMPLETE.unread": `{file} is missing from the results, because it ${WHY}. Put a readable copy in its place, or leave it out with --skip "{file}".`,
  "SKIPPED_FILE.why": `Skipped {file}, which ${WHY}.`,
  "MISSING_DAYS.trips":
    "The input lacks the trips of {count, plural, one {# day} other {# days}} between its first and its last: {dates}. Totals lack them, and means per day leave them out. Check whether a file is missing.",
  "MISSING_DAYS.stock":
    "The input lacks the stock readings of {count, plural, one {# day} other {# days}} between its first and its last: {dates}. Outages in that time are unknown. Check whether a file is missing.",
  "NO_DISTRICT.trips": "--district left out {count, plural, one {# trip} other {# trips}} whose district is unknown.",
  "NO_DISTRICT.unlisted":
    "The catalogue gives no district for {count, plural, one {# station} other {# stations}} (id {ids}{more, select, true { and others} other {}}); add a fuller list with --stations.",
  "NO_DISTRICT.noOrigin": "The input names no origin station for {count, plural, one {# trip} other {# trips}}.",
  "BAD_ENCODING.stations":
    "{count, plural, one {The name or district of station {id} has a character} other {The names or districts of # stations, such as {id}, have characters}} that cannot be read. If a file has another encoding, name it with --encoding.",
  "UNCORRECTED.district":
    "When this counting began, --district kept only the trips that start in the district, so its deficits and alerts lack the arrivals from elsewhere.",
  "UNCORRECTED.durations":
    "Among the trips that an earlier release counted, implausible durations are still in the mean durations of dates, of routes and of your own tables.",
  "UNCORRECTED.ages":
    "Among the trips that an earlier release counted or filtered, staff still have the age range that the files gave them.",
  "UNCORRECTED.spill":
    "Among the trips that an earlier release counted, those of dates that are not days are still in the means per day of stations, bands and hours.",
  "UNCORRECTED.days":
    "An earlier release did not record the dates of the trips that it filtered out, so the days may be too few, and the means per day too high.",
  "UNCORRECTED.users":
    "An earlier release did not record whether the trips that it filtered out had user codes, so the means of users may be too high.",
  "UNCORRECTED.pipeline":
    'To correct this, count the movements again with "bicistream process --name NEW --input NAME" and your filters.',
  "UNCORRECTED.history": "To correct this, watch the files with these trips again, with another --out.",
  "REJECTED_ROWS.count":
    "{count, plural, one {# row could not be read, and no figure includes it.} other {# rows could not be read, and no figure includes them.}} See rejected.jsonl for why.",
  more: "This list leaves out {count, plural, one {# more warning} other {# more warnings}} with the code {code}.",
} as const;
