// The end grain of a board, 100 mm × 40 mm, with a round groove in its top face.
// gmsh -2 board.geo
coarse = 14;
fine = 0.8;
Point(1) = {-50, 0, 0, coarse};
Point(2) = {50, 0, 0, coarse};
Point(3) = {50, 40, 0, coarse};
Point(4) = {10, 40, 0, 5 * fine};
Point(5) = {0, 30, 0, fine};
Point(6) = {-10, 40, 0, 5 * fine};
Point(7) = {-50, 40, 0, coarse};
Point(8) = {0, 40, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Circle(4) = {4, 8, 5};
Circle(5) = {5, 8, 6};
Line(6) = {6, 7};
Line(7) = {7, 1};
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Curve("left") = {7};
Physical Curve("right") = {2};
Physical Surface("board") = {1};
Mesh.ElementOrder = 2;  // the sides of the cells follow the groove
