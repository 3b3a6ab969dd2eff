// A panel's record is sixteen floats: three quadrature points of equal weight, then the fields below.
export const NORMAL = 9;
export const CENTRE = 12;
/** Two panels are near when the squared distance of their centres is at most the greater of these. */
export const NEAR_RADIUS_SQUARED = 15;
export const RECORD_BYTES = 64;

// A panel's shape is nine floats: a triangle's corners, or a tube's two ends and then its radius.
export const SHAPE_BYTES = 36;
export const TRIANGLE = 0;
export const POINT = 1;
export const TUBE = 2;
