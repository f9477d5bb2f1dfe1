/** The route sheets in the report, and the trial's page. */
export const en = {
  "sheets.heading": "Which way should each van go?",
  "sheets.lead":
    "Routes for up to {vans, plural, one {# van} other {# vans}} of {bikes, plural, one {# bike} other {# bikes}}, from and back to {depot}. Open a band and print the report: each van gets a page.",
  "sheets.nothing": "There is nothing to move.",
  "sheets.band": "{dayType, select, weekday {weekday} other {weekend}} {band}",
  "sheets.summary":
    "{vans, plural, one {# van} other {# vans}}, {km} km, {served, plural, one {# bike} other {# bikes}} picked up or left, {unserved, number} unserved",
  "sheets.unserved": "Unserved, {band}",
  "sheets.title": "Van {van, number}, {band}",
  "sheets.numbered": "{station} (no. {number})",
  "sheets.depot": "Depot: {station}",
  "sheets.pickUp": "Pick up {count, plural, one {# bike} other {# bikes}}",
  "sheets.leave": "Leave {count, plural, one {# bike} other {# bikes}}",
  "sheets.noTask": "No bikes to move",
  "sheets.stop": "Stop",
  "sheets.time": "Time",
  "sheets.station": "Station",
  "sheets.task": "Task",
  "sheets.load": "In the van",
  "sheets.km": "km",
  "sheets.done": "Done",

  "trial.title": "Van trial",
  "trial.simulatedTitle": "Van trial on simulated data",
  "trial.without":
    "With no vans, {trips, plural, one {# trip has} other {# trips have}} {failures, plural, one {# failure} other {# failures}}.",
  "trial.with":
    "With {vans, plural, one {# van} other {# vans}}, the failures are {rule, number} under the threshold rule and {ours, number} under bicistream.",
  "trial.failure": "A failure is a rental at an empty station, or a return at a full one.",
  "trial.avoided": "Failures that each further van avoids",
  "trial.van": "Van {van, number}",
  "trial.scores": "Scores",
  "trial.rule":
    "The threshold rule brings a station that is nearly empty or full to a fixed share of its docks. Its two settings were tuned for each fleet on the week before the first scored day.",
  "trial.tuned": "{policy} (within {margin}, to {target})",
  "trial.assumes": "What the trial assumes, and what it cannot show",
  "policy.none": "No vans",
  "policy.threshold": "Threshold rule",
  "policy.bicistream": "bicistream",
  "score.policy": "Policy",
  "score.vans": "Vans",
  "score.failures": "Failures",
  "score.noBike": "No bike",
  "score.noDock": "No dock",
  "score.moved": "Bikes moved",
  "score.km": "Van km",
  "note.simulated": "The data is simulated.",
  "note.incomplete": "Part of the input could not be read, so these scores are incomplete.",
  "note.scored":
    "Scored from {first} to {last}, at {stations, plural, one {# station} other {# stations}}, in the time zone {zone}. Vans hold {bikes, plural, one {# bike} other {# bikes}} and start at station {depot}.",
  "note.recorded":
    "Recorded trips are only those that succeeded, under the operator's own vans. Riders who found no bike are missing, so the trial compares policies and cannot tell how many riders fail in the street.",
  "note.stock":
    "The starting stock is assumed: {share} of each station's docks, {days, number} days before the first scored day.",
  "note.spread":
    "The start of {count, plural, one {# trip} other {# trips}} is known only to the hour. Each was spread over its hour at random, with seed {seed}.",
  "note.leftOut": "Left out: {reasons}.",
  "note.withoutStation": "{count, plural, one {# trip} other {# trips}} without a listed station at both ends",
  "note.withoutDuration": "{count, plural, one {# trip} other {# trips}} without a duration of 0 or more",
  "note.duplicates": "{count, plural, one {# trip} other {# trips}} repeated",
  "note.rejected": "{count, plural, one {# trip} other {# trips}} unreadable",
} as const;
