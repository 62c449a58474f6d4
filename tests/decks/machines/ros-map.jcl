$      SNUMB   ROSMAP
$      JOB
$      FORTRAN ROS,MAP
      I=32767
      I=I+1
      WRITE(6,1) I
    1 FORMAT(@ I = @,I6)
    2 FORMAT(3A4,4F5.2,5X,I1)
      END
$      GO
$      ENDJOB
