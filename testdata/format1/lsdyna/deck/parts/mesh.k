*NODE
$ Maﬂe in mm
       1             0.0             0.0             0.0
       2          10.000 0.000000000E+00             0.0

3,10.,10.,0.
0000000410.5            1e1
       5         unknown
*NODE +
                   6                 2.5
*ELEMENT_SOLID
       1       1
       1       2       3       4       4       4       4       4       0       0
*ELEMENT_SHELL_THICKNESS
       2       1       1       2       3       4
             1.5             1.5             1.5             1.5