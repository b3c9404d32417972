/* What earlier jobs learnt of a design: where the estimate of the response starts from. Magnet
 * files hold these terms, so their meanings are fixed; eigenshim(5) states them. */
#pragma once

/* Each is a fraction. */
typedef enum {
    ES_DESIGN_IMAGE, /* the strengths of ES_IMAGE_DEPTHS mirror images of each piece */
    ES_IMAGE_DEPTHS = 7,
    ES_DESIGN_RIM_2 = ES_IMAGE_DEPTHS, /* strength, by the square of the way out to the rim */
    ES_DESIGN_RIM_4,
    ES_DESIGN_BALANCE,      /* strength, by the place along the trays' axis */
    ES_DESIGN_SPREAD_ROUND, /* the share of a piece that lies a quarter pitch to either side */
    ES_DESIGN_SPREAD_ALONG,
    ES_DESIGN_UNEVENNESS, /* the pieces' scatter over their tolerance */
    ES_DESIGN_TERMS,
} es_design_term;

typedef struct es_calibration {
    double terms[ES_DESIGN_TERMS];
} es_calibration;
