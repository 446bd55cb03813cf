// The cross-section of a glulam beam: four lamellas of 120 mm × 40 mm.
// gmsh -2 glulam.geo
For k In {0:4}
  Point(10 + k) = {-60, 40 * k, 0};
  Point(20 + k) = {60, 40 * k, 0};
  Line(10 + k) = {10 + k, 20 + k};
  Transfinite Curve{10 + k} = 13;
EndFor
For k In {1:4}
  Line(20 + k) = {9 + k, 10 + k};
  Line(30 + k) = {19 + k, 20 + k};
  Transfinite Curve{20 + k, 30 + k} = 5;
  Curve Loop(k) = {9 + k, 30 + k, -(10 + k), -(20 + k)};
  Plane Surface(k) = {k};
  Transfinite Surface{k};
  Recombine Surface{k};
  Physical Surface(Sprintf("lamella-%g", k)) = {k};
EndFor
Physical Curve("bottom") = {10};
Physical Curve("top") = {14};
