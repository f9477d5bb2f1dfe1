export { cityOf } from "../../shared/map/geography.ts";
