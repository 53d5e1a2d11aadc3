*KEYWORD
*TITLE
Panel with a flange
$ mm, t, s
*PARAMETER
R thick          1.5I points           5
*PARAMETER_EXPRESSION
R half    thick/2
*CONTROL_TERMINATION
      0.02
*PART
Panel
         1         1         1
*PART
Flange
         2         2         2
*SECTION_SHELL
         1        16             &points
    &thick    &thick    &thick    &thick
*SECTION_SHELL_TITLE
Flange, thick
         2         2     0.833         3
      2.50      2.50      2.50      2.50
*MAT_ELASTIC
$      MID        RO         E        PR
         1   7.85E-9  210000.0       0.3
*MAT_001
         2  2.700E-9    7.0E+4      0.33
*SET_NODE_LIST
         1
         1         5         9
*SET_NODE_LIST_TITLE
Tip
         2
         4         8        12
*BOUNDARY_SPC_SET
         1         0         1         1         1         1         1         1
*INCLUDE
mesh.k
*END
