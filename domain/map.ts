/** What a map draws besides the stations. */

/** A district's border, simplified for drawing. Stations are put in districts by the full one. */
export interface DistrictOutline {
  readonly district: string;
  /** Islands and holes alike: a place is inside if an odd number of rings are around it. */
  readonly rings: [latitude: number, longitude: number][][];
}

/** The trips from one station to another. */
export interface TripFlow {
  readonly origin: string;
  readonly destination: string;
  readonly trips: number;
}
