/** Why a page is held up or an output fails, for each kind in domain/vitals.ts. */
export const en = {
  feed_never_answered: "The feed is down. Technical detail: {detail}.",
  feed_down: "The feed has been down since {time} on {date}. Technical detail: {detail}.",
  feed_frozen: "The feed is frozen: its newest data is from {time} on {date}.",
  feed_silent: "The feed has given nothing since {time} on {date}. Check the watcher.",
  feed_unreadable: "No station in the feed can be read. Technical detail: {detail}.",
  file_missing: "{detail} does not exist. It is read as soon as it does.",
  trips_unreadable: "The trips cannot be read. {detail}",
  date_order_open:
    "Some trips are not counted yet, because their dates could have the day or the month first ({detail}). A later date may show which, or start the watcher with --date-order.",
  duration_unit_open:
    "Some trips are not counted yet, because the unit of their durations is not known ({detail}). A later trip may show it, or start the watcher with --duration-unit.",
  decimal_mark_open:
    "Some trips are not counted yet, because their numbers could have a decimal mark or a thousands separator ({detail}). Later rows will show which.",
  replay_stopped:
    "The replay of {detail} is not complete, and has published nothing since {time} on {date}. Run it again.",
  no_ticks:
    "No tick has come since {time} on {date}. Trips that arrive are counted, but no hour or window can end. Check the watcher or producer.",
  processors_stuck: "Records have waited for a processor since {time} on {date}. Check that “bicistream process” runs.",
  kafka: "Waiting for Kafka: {detail}",
  notices_failing:
    "Notices have not been delivered since {time} on {date}. They are kept, and tried again. Technical detail: {detail}.",
  file_blocked: "Another program has {detail} open, so it is out of date. It is written as soon as it is closed.",
} as const;
