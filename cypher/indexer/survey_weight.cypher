// A factor for survey_arcs. What is no weight, or too small to tell from others, spoils the digest.
* CASE WHEN {{value}} > $least_weight OR {{value}} = 0 THEN cos({{value}} * $weight_pitch) ELSE NaN END
