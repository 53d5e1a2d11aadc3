*KEYWORD
*TITLE
Steel bracket, bent by a rigid punch
$ Units: tonne, mm, s, MPa
*PARAMETER
$#   prmr1      val1     prmr2      val2
R term          0.01R stroke         8.0
*PARAMETER_EXPRESSION
R plot    term/20
*CONTROL_TERMINATION
$#  endtim    endcyc     dtmin    endeng    endmas
     &term         0       0.0       0.0     1.0E8
*DATABASE_BINARY_D3PLOT
$#      dt
     &plot
$
$ ---- Parts ----
$
*PART
bracket
$#     pid     secid       mid
         1         1         1
*PART
punch
$#     pid     secid       mid
         2         2         2
*SECTION_SHELL_TITLE
sheet
$#   secid    elform      shrf       nip
         1        16     0.833         5
$#      t1        t2        t3        t4
       1.2       1.2       1.2       1.2
*SECTION_SOLID
$#   secid    elform
         2         1
$ Yield stress from the coupon tests, rolling direction
*MAT_PIECEWISE_LINEAR_PLASTICITY_TITLE
mild steel
$#     mid        ro         e        pr      sigy      etan      fail      tdel
         1   7.85E-9  210000.0       0.3     250.0    1000.0       0.0       0.0
$#       c         p      lcss      lcsr        vp
      40.0       5.0         0         0       0.0
$#    eps1      eps2      eps3      eps4      eps5      eps6      eps7      eps8
       0.0       0.0       0.0       0.0       0.0       0.0       0.0       0.0
$#     es1       es2       es3       es4       es5       es6       es7       es8
       0.0       0.0       0.0       0.0       0.0       0.0       0.0       0.0
*MAT_RIGID
$#     mid        ro         e        pr
         2   7.85E-9  210000.0       0.3
$#     cmo      con1      con2
       1.0         5         7
$# lco/a1        a2        a3        v1        v2        v3
       0.0       0.0       0.0       0.0       0.0       0.0
$
$ ---- Supports, load and contact ----
$
*SET_NODE_LIST_TITLE
bolted edge
$#     sid
         1
         1         2         3         4
*BOUNDARY_SPC_SET
$#    nsid       cid      dofx      dofy      dofz     dofrx     dofry     dofrz
         1         0         1         1         1         1         1         1
*DEFINE_CURVE_TITLE
punch travel
$#    lcid      sidr       sfa       sfo
         1         0     &term   &stroke
$#                a1                  o1
                 0.0                 0.0
                 1.0                 1.0
                 2.0                 1.0
*BOUNDARY_PRESCRIBED_MOTION_RIGID
$#     pid       dof       vad      lcid        sf
         2         1         2         1      -1.0
*CONTACT_AUTOMATIC_SURFACE_TO_SURFACE_ID
         1punch on bracket
$#   surfa     surfb  surfatyp  surfbtyp
         1         2         3         3
$#      fs        fd
      0.15      0.15
$#    sfsa      sfsb
       1.0       1.0
*INCLUDE
mesh.k
*END
