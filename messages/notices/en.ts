/** Every sentence of a notice. They use no markup, since Slack and Mattermost do not agree on any. */
export const en = {
  opened: "{system}: {opened, plural, one {# new alert} other {# new alerts}}",
  ended: "{system}: {ended, plural, one {# alert} other {# alerts}} ended",
  openedAndEnded:
    "{system}: {opened, plural, one {# new alert} other {# new alerts}}, {ended, plural, one {# alert} other {# alerts}} ended",
  among: "Losses and gains are {among}.",
  more: "… and {count, number} more.",

  // These complete the sentences below, as {condition}.
  "condition.empty": "empty",
  "condition.full": "full",
  "condition.closed": "closed",
  "condition.no_returns": "refusing returns",
  "condition.low": "low on bikes",
  "condition.crowded": "low on free docks",
  "condition.deficit": "losing bikes",
  "condition.surplus": "gaining bikes",

  open: "{name} has been {condition} since {since}.",
  cleared: "{name} was {condition} for {length}. That alert has ended.",
  lapsed: "{name} was still {condition} when the day ended.",
  withdrawn: "Later data withdrew the alert that {name} was {condition}.",
  recovered: "{name} was {condition}, and has recovered.",
  feedDown: "The feed has been in trouble since {since}. {reason}",
  feedBack: "The feed works again, after {length}.",
  today: "{time}",
  earlier: "{time} on {date}",
  underAMinute: "less than a minute",
} as const;
