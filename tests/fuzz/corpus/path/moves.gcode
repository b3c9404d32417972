; a scan
G21 G90
G28 X0 Y0
G0 Z40
N10 G1 X0 Y0 Z15 F600 (top)
G4 X2
M117 Reading now
G01 X-9.5Y9Z7.5
G91
G20
G1 Z-1 ; an inch down
