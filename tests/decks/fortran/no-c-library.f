      CALL SYSTEM('true')
      CALL FXEM(1)
      END
      SUBROUTINE UNUSED
      CALL ABSENT
      END
