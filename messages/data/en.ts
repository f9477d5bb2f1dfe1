/** The texts that are shown when the data gives no name or credit. */
export const en = {
  station: "Station {id}",
  unnamedSystem: "Bike-share",
  unnamedFeed: "a GBFS feed",
  unknownOwner: "The files do not say whose data this is",
  dataFrom: "Data from {name}",
  withLicence: "{credit} (licence: {licence})",
} as const;
