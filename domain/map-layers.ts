/** What a map draws besides the stations. */

/** A district's border, simplified for drawing. Stations are assigned to districts with the full border. */
export interface DistrictOutline {
  readonly district: string;
  /** Both islands and holes are rings. A place is in the district if an odd number of rings surround it. */
  readonly rings: [latitude: number, longitude: number][][];
}

/** The trips from one station to another. */
export interface TripFlow {
  readonly origin: string;
  readonly destination: string;
  readonly trips: number;
}
