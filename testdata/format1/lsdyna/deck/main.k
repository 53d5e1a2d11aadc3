$ A strip of steel under a block
*KEYWORD 20m
*TITLE
Träger, format 1
*PARAMETER
R thick          1.5I mid              1
*PARAMETER_EXPRESSION
R half    thick/2
*PART
strip
$#     pid     secid       mid
         1         1      &mid
*SECTION_SHELL_TITLE
sheet
         1        16  0.833000         2       0.0       0.0         1
    &thick    &thick     &half <thick*2>
      45.0     -45.0
*MAT_001
1,7.85-9,2.1D+5,.3,,
*HOUSE_RULE
not a known keyword	 
*DEFINE_CURVE
         7
+0.0000000000000E+00 1.23456789012345678                                        past column 80
                 1.0              -0.000
*INCLUDE
parts/mesh.k
*END
notes after the end
