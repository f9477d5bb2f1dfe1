/** The parts of the report that are plain HTML: its title, warnings, calendar, findings and closing notes. */
export const en = {
  brand: "bicistream report",
  "title.trips": "{system} trips",
  "title.service": "{system} service",
  "title.simulatedTrips": "Simulated trips",
  "title.simulatedService": "Simulated service",
  needsScript: "The charts need JavaScript. Their figures are in tables/.",
  stationsUsed: "Stations used",
  andLater: "{list} and later ones",

  "notice.simulated": "Simulated data.",
  "notice.simulatedText": "These stations, riders and trips are invented. They say nothing about Madrid.",
  "notice.partial": "Partial results.",
  "notice.partialText": "The replay was still running, or was cut short, when this page was written.",
  "notice.live": "Live data.",
  "notice.liveText": "This page shows the data received until it was written. Reload it for newer figures.",
  "noTrips.filtered": "No trip passed the filters, so there is nothing to chart.",
  "noTrips.filteredYet": "No trip has passed the filters yet, so there is nothing to chart.",
  "noTrips.counted": "No trip was counted, so there is nothing to chart.",
  "noTrips.countedYet": "No trip has been counted yet, so there is nothing to chart.",

  "warning.label":
    "{code, select, INCOMPLETE {Incomplete results.} SKIPPED_FILE {A file was not read.} OVERLAP {Trips count twice.} MISSING_DAYS {Days are missing.} NO_DISTRICT {Trips were left out.} UNCORRECTED {Some figures follow older definitions.} REJECTED_ROWS {Rows were rejected.} other {Warning.}}",
  "warning.rejected":
    "{count, plural, one {# row could not be read, and no figure includes it.} other {# rows could not be read, and no figure includes them.}} See rejected.jsonl for why.",
  "warning.lacksTrips":
    "The input lacks the trips of {count, plural, one {# day} other {# days}} between its first and its last: {dates}. Totals lack them, and means per day leave them out. Check whether a file is missing.",
  "warning.lacksStock":
    "The input lacks the stock readings of {count, plural, one {# day} other {# days}} between its first and its last: {dates}. Outages in that time are unknown. Check whether a file is missing.",
  "warning.noDistrict": "--district left out {count, plural, one {# trip} other {# trips}} whose district is unknown.",
  "warning.unlisted":
    "The catalogue gives no district for {count, plural, one {# station} other {# stations}} (id {ids}{more, select, true { and others} other {}}); add a fuller list with --stations.",
  "warning.noOrigin": "The input names no origin station for {count, plural, one {# trip} other {# trips}}.",
  "uncorrected.district":
    "When this counting began, --district kept only the trips that start in the district, so its deficits and alerts lack the arrivals from elsewhere.",
  "uncorrected.durations":
    "Among the trips that an earlier release counted, implausible durations are still in the mean durations of dates, of routes and of your own tables.",
  "uncorrected.ages":
    "Among the trips that an earlier release counted or filtered, staff still have the age range that the files gave them.",
  "uncorrected.spill":
    "Among the trips that an earlier release counted, those of dates that are not days are still in the means per day of stations, bands and hours.",
  "uncorrected.days":
    "An earlier release did not record the dates of the trips that it filtered out, so the days may be too few, and the means per day too high.",
  "uncorrected.users":
    "An earlier release did not record whether the trips that it filtered out had user codes, so the means of users may be too high.",
  "uncorrected.pipeline":
    'To correct this, count the movements again with "bicistream process --name NEW --input NAME" and your filters.',
  "uncorrected.history": "To correct this, watch the files with these trips again, with another --out.",
  "warning.overlap":
    '{first} and {second} both hold the trips of {dates}, so these count twice. Leave one out, for example with --skip "{skip}".',
  "warning.replayed": "{later} overlaps a period already replayed from {earlier}: {dates}.",
  "warning.mayCountTwice": "A trip that is in both counts twice.",
  "warning.countTwice": "Both hold the same trips, so these count twice.",
  "warning.noWayBack":
    'A replay cannot be taken back: use another --name, or "bicistream reset", and leave one of them out.',
  "warning.cut":
    "{file} is cut off{line, select, none {} other { at line {line}}}, and the rest of it is missing. Get a whole copy.",
  "warning.addLineBreak": "If it is whole, add a line break at its end.",
  "warning.unread":
    'The results lack {file}, because {cause, select, archive {it is a kind of archive that is not read: unpack it first} spreadsheet {it is a spreadsheet: save it as CSV} empty {it is empty} other {it {why}}}. Put a readable copy in its place, or leave it out with --skip "{file}".',
  "warning.empty": "Skipped {file}, which is empty.",
  "warning.noData": "Skipped {file}, which holds neither a trip nor a stock reading.",
  "warning.unopened": "Skipped {file}, which cannot be opened.",
  "warning.skipped": "Skipped {file}, which {why}.",
  "warning.more":
    "This list leaves out {count, plural, one {# more warning} other {# more warnings}} with the code {code}.",

  "calendar.title": "The dates that these figures rest on",
  "calendar.kind": "{name}: {count, plural, one {# date} other {# dates}}.",
  "calendar.gap": "No trips from {first} to {last}",
  "calendar.initials": "MTWTFSS",
  "calendar.covered": "Covered",
  "calendar.partial": "Partial",
  "calendar.early": "Before 03:00 only",
  "calendar.missing": "Missing",
  "calendar.filtered": "Filtered out",
  "calendar.arrivals": "Late arrivals only",
  "calendar.partial.meaning": "Each counts as a day, and so lowers the means per day.",
  "calendar.early.meaning":
    "Official files run an hour or two into the next month. These trips are in the totals, but the date is not a day, so they are in no mean per day.",
  "calendar.missing.meaning": "The input has no trips then. Totals lack them, and means leave them out.",
  "calendar.arrivals.meaning":
    "Bikes that left on an earlier date came back then. Only station-hours/ and station-days/ show them.",

  "plan.none": "The plan has no moves.",
  "plan.noneWhy":
    "A move needs one station that gains a bike in a band and another that loses one. Both need a known location, and they must be near enough.",
  "plan.first":
    "The plan moves {count, plural, one {# bike} other {# bikes}} on a {dayType, select, weekday {weekday} other {weekend day}}, for {km} bike-km.",
  "plan.second": "It moves {count, plural, one {# bike} other {# bikes}} on a weekend day, for {km} bike-km.",
  "plan.straight": "Distances are straight lines.",
  "among.claim": "{among}: {claim}",
  "loses.claim": "{station} loses the most bikes{tie}.",
  "gains.claim": "{station} gains the most bikes{tie}.",
  "loses.total":
    "{filtered, select, true {Among the filtered trips, its} other {Its}} departures exceed its arrivals by {count, number}.",
  "gains.total":
    "{filtered, select, true {Among the filtered trips, its} other {Its}} arrivals exceed its departures by {count, number}.",
  "loses.worst":
    "It loses most on {dayType, select, weekday {weekdays} other {weekends}} at {band}{tie}: {amount} {count, plural, one {bike} other {bikes}} a day.",
  "gains.worst":
    "It gains most on {dayType, select, weekday {weekdays} other {weekends}} at {band}{tie}: {amount} {count, plural, one {bike} other {bikes}} a day.",
  "busiest.claim": "The busiest day was {day}{tie}.",
  "busiest.trips": "It had {count, plural, one {# trip} other {# trips}}.",
  "busiest.mean.weekday": "A weekday averages {amount} {count, plural, one {trip} other {trips}}.",
  "busiest.mean.weekend": "A weekend day averages {amount} {count, plural, one {trip} other {trips}}.",
  "peak.claim": "{dayType, select, weekday {Weekdays} other {Weekends}} peak at {hour}{tie}.",
  "peak.share": "{share} of {dayType, select, weekday {weekday} other {weekend}} trips start in that hour.",
  "peak.weekend": "Weekends peak at {hour}{tie}, with {share}.",
  "median.claim": "The median trip takes {length}.",
  "median.ofType": "The median {type} trip takes {length}.",
  "median.ofUnknownType": "The median unknown-type trip takes {length}.",
  "median.mean": "The mean is {length}.",
  "median.share": "That user type makes {share} of trips.",
  "median.round": "Round trips are {share} of all trips.",
  "age.claim": "Riders aged {age} make the most trips{tie}.",
  "age.claimOfKnown": "Riders aged {age} make the most trips of known age{tie}.",
  "age.share": "They make {share} of them.",
  "age.shareOfKnown": "They make {share} of those. Age is unknown for {unknown} of all trips.",

  "about.title": "About these figures",
  "about.leftOut": "These trips have no {list}, so the parts about those are left out.",
  "about.lastOfList": "{others} or {last}",
  "about.ages": "ages",
  "about.userTypes": "user types",
  "about.users": "user codes",
  "about.zones": "zones",
  "about.ledger": "What became of every trip row",
  "about.counted": "Counted",
  "about.filtered": "Filtered out",
  "about.duplicates": "Duplicates",
  "about.rejected": "Rejected",
  "about.read": "Read",
  "about.filters": "Filters: {filters}.",
  "about.noFilters": "Filters: none.",
  "about.zone": "Dates and hours are local to {zone}.",
  "about.limits": "What the figures cannot tell",
  "limit.users": "Users are user-days.",
  "limit.users.why": "A user's code changes daily, so someone who rides on ten days counts ten times.",
  "limit.hours": "Starts are known to the hour.",
  "limit.hours.why": "The JSON files give no minutes. Both ends of a trip count at its start.",
  "limit.start": "A trip counts when it starts.",
  "limit.start.why": "The tables put its arrival at that time too.",
  "limit.durations": "Implausible durations are in no mean or median.",
  "limit.durations.why":
    "A duration that is negative or over 24 hours is no ride's. {count, plural, =0 {No trip has one.} one {# trip has one, and counts everywhere else.} other {# trips have one, and count everywhere else.}}",
  "limit.flow": "Trips show flow, not stock.",
  "limit.flow.why": "An empty station hides the demand for it, and bikes moved by van are not trips.",
  "limit.day": "A day is a date with a trip at 03:00 or later.",
  "limit.day.why": "A day that the files cover only in part still counts, and lowers the means per day.",
  "footer.simulated": "Simulated data",
  "footer.made": "Made by bicistream, with charts by Apache ECharts",

  "own.title": "Your own tables",
  "own.empty": "No trip belongs in this table.",
  "own.all": "Also in {csv}.",
  "own.first": "The first {count, number} rows. All are in {csv}.",
} as const;
