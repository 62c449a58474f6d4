$      SNUMB   A0130
$      JOB     6001234567
$      CONVER
$      PRMFL   OT,W,S,LAB/NAMES
ｵｵｻｶ
AB大阪
$      FRT77   HFP
      END
$      GO
$      PRMFL   10,R,S,LAB/NAMES
$      ENDJOB
