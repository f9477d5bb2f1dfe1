-- The windows and the main tables, in SQL that DuckDB and Spark both run. Each engine's script provides `trips`,
-- in a session set to Madrid's time. A query follows the name of the result that it must equal.

-- station-hours
SELECT hour_s * 1000 AS hour, station, sum(departure) AS departures, sum(1 - departure) AS arrivals,
       sum(2 * departure - 1) AS deficit
FROM (SELECT start_s - start_s % 3600 AS hour_s, origin AS station, 1 AS departure FROM trips
      UNION ALL SELECT end_s - end_s % 3600, destination, 0 FROM trips)
GROUP BY ALL ORDER BY 1, 2;

-- station-days
SELECT date, station, sum(departure) AS departures, sum(1 - departure) AS arrivals,
       sum(2 * departure - 1) AS deficit, count(DISTINCT code) AS unique_users
FROM (SELECT date, origin AS station, 1 AS departure, code FROM trips
      UNION ALL SELECT end_date, destination, 0, NULL FROM trips)
GROUP BY ALL ORDER BY 1, 2;

-- tables/days
SELECT date, count(*) AS trips, count(DISTINCT code) AS unique_users, round(avg(CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END), 2) AS mean_duration_s
FROM trips GROUP BY ALL ORDER BY 1;

-- tables/weekdays
SELECT weekday, count(DISTINCT CASE WHEN hour >= 3 THEN date END) AS days, count(*) AS trips, round(avg(CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END), 2) AS mean_duration_s,
       percentile_disc(0.5) WITHIN GROUP (ORDER BY CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END) AS median_duration_s
FROM trips GROUP BY weekday ORDER BY 1;

-- tables/months
SELECT left(CAST(date AS STRING), 7) AS month, count(DISTINCT CASE WHEN hour >= 3 THEN date END) AS days, count(*) AS trips,
       count(DISTINCT code) AS unique_users
FROM trips GROUP BY ALL ORDER BY 1;

-- tables/deficit-by-band
SELECT day_type, station,
       CASE WHEN hour < 6 THEN 0 WHEN hour < 9 THEN 1 WHEN hour < 13 THEN 2 WHEN hour < 15 THEN 3
            WHEN hour < 18 THEN 4 WHEN hour < 21 THEN 5 ELSE 6 END AS band,
       sum(departure) AS departures, sum(1 - departure) AS arrivals, sum(2 * departure - 1) AS deficit
FROM (SELECT day_type, hour, origin AS station, 1 AS departure FROM trips WHERE origin <> destination
      UNION ALL SELECT day_type, hour, destination, 0 FROM trips WHERE origin <> destination)
GROUP BY ALL ORDER BY 1, 2, 3;

-- tables/hours-by-age
SELECT age_range, day_type, hour, count(*) AS trips FROM trips GROUP BY ALL ORDER BY 1, 2, 3;

-- tables/ages
SELECT age_range, count(*) AS trips, round(avg(CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END), 2) AS mean_duration_s,
       percentile_disc(0.5) WITHIN GROUP (ORDER BY CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END) AS median_duration_s
FROM trips GROUP BY age_range ORDER BY 1;

-- tables/user-types
SELECT user_type, count(*) AS trips, round(avg(CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END), 2) AS mean_duration_s,
       percentile_disc(0.5) WITHIN GROUP (ORDER BY CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END) AS median_duration_s
FROM trips GROUP BY user_type ORDER BY 1;

-- tables/routes-by-age
SELECT origin, destination, age_range, count(*) AS trips, round(avg(CASE WHEN duration BETWEEN 0 AND 86400 THEN duration END), 2) AS mean_duration_s
FROM trips WHERE age_range > 0 GROUP BY ALL ORDER BY 1, 2, 3;

-- tables/round-trips
SELECT origin AS station, count(*) AS trips FROM trips WHERE origin = destination GROUP BY ALL ORDER BY 1;
