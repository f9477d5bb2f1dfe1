/** Every sentence of a notice. They use no markup, since Slack and Mattermost do not agree on any. */
import type { AlertKind } from "../../domain/alert.ts";
import { counted, grouped } from "../../domain/text.ts";

const CONDITIONS: Record<AlertKind, string> = {
  empty: "empty",
  full: "full",
  closed: "closed",
  no_returns: "refusing returns",
  low: "low on bikes",
  crowded: "low on free docks",
  deficit: "losing bikes",
  surplus: "gaining bikes",
};

function duration(minutes: number): string {
  if (minutes < 1) return "less than a minute";
  if (minutes < 60) return `${minutes} min`;
  if (minutes >= 48 * 60) return counted(Math.floor(minutes / (24 * 60)), "day");
  return `${Math.floor(minutes / 60)} h${minutes % 60 === 0 ? "" : ` ${minutes % 60} min`}`;
}

export const WORDS = {
  heading(system: string, opened: number, ended: number): string {
    const news = opened > 0 ? [counted(opened, "new alert")] : [];
    const ends = ended > 0 ? [`${counted(ended, "alert")} ended`] : [];
    return `${system}: ${[...news, ...ends].join(", ")}`;
  },
  /** The date is null for today. */
  moment: (time: string, date: string | null) => (date === null ? time : `${time} on ${date}`),
  open: (name: string, kind: AlertKind, since: string) => `${name} has been ${CONDITIONS[kind]} since ${since}.`,
  cleared: (name: string, kind: AlertKind, minutes: number) =>
    `${name} was ${CONDITIONS[kind]} for ${duration(minutes)}. That alert has ended.`,
  lapsed: (name: string, kind: AlertKind) => `${name} was still ${CONDITIONS[kind]} when the day ended.`,
  withdrawn: (name: string, kind: AlertKind) => `Later data withdrew the alert that ${name} was ${CONDITIONS[kind]}.`,
  feedDown: (since: string, reason: string) => `The feed has been in trouble since ${since}. ${reason}`,
  feedBack: (minutes: number) => `The feed works again, after ${duration(minutes)}.`,
  more: (count: number) => `… and ${grouped(count)} more.`,
};
