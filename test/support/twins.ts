/** Trips between two stations whose ids have one hash, and the same trips with ids that do not collide. */

export const TWINS = ["S12xmsoc2", "S3vgc3e69"];
export const STRANGERS = ["S12-plain", "S3v-plain"];
export const TWIN_HEADER = "id,start,end,origin,destination,user,age_range\n";

/** The first ten trips name only the second station. Some start before 03:00, and some take over a day. */
export const twinLines = ([a, b]) =>
  Array.from({ length: 60 }, (_, i) => {
    const [origin, destination] =
      i < 10
        ? [b, "7"]
        : [
            [a, b],
            [a, "7"],
            [b, a],
            [a, a],
            ["7", b],
          ][i % 5];
    const startMs = Date.UTC(2024, 4, 6, 1) + i * 1_020_000;
    const times = [startMs, startMs + (i % 13 ? 600_000 : 90_000_000)].map((ms) => new Date(ms).toISOString());
    return `t${i},${times},${origin},${destination},u${i % 7},${1 + (i % 4)}\n`;
  });

/** The CSV files of a folder, with the twins' ids in place of the strangers'. */
export const asTwins = (files) =>
  Object.fromEntries(
    Object.entries(files)
      .filter(([name]) => /\.(csv|txt)$/.test(name))
      .map(([name, text]) => [name, STRANGERS.reduce((all, id, i) => all.replaceAll(id, TWINS[i]), text)]),
  );
