// NAFEMS LE1: a quarter of the ring between two ellipses.
// gmsh -2 le1.geo
Point(1) = {0, 0, 0};
Point(2) = {2, 0, 0};
Point(3) = {3.25, 0, 0};
Point(4) = {0, 2.75, 0};
Point(5) = {0, 1, 0};
Line(1) = {2, 3};
Ellipse(2) = {3, 1, 3, 4};
Line(3) = {4, 5};
Ellipse(4) = {2, 1, 2, 5};
Curve Loop(1) = {1, 2, 3, -4};
Plane Surface(1) = {1};

// Cells shrink toward (2, 0), where the inner edge is most curved.
Transfinite Curve{1, -3} = 7 Using Progression 1.5;
Transfinite Curve{2} = 13 Using Progression 1.1;
Transfinite Curve{4} = 13 Using Progression 1.25;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("bottom") = {1};
Physical Curve("outer") = {2};
Physical Curve("left") = {3};
Physical Surface("membrane") = {1};
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
