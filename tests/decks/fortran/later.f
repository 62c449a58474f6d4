! What old programs gained when they were touched up.
      program later
      implicit none
      integer, parameter :: n = 4
      integer :: long_name(n), grid(2,3), i, start = 10
      real(kind=8), dimension(n) :: x
      character(len=*), parameter :: form = "(1x,6i4)"
	do i = 1, n        ! tab format
	   long_name(i) = start * i
	1     + 1
	end do
      long_name(2:) = long_name(:n-1) ; write (*, form) long_name
      grid = 5
      grid(2,:) = long_name(n:2:-1) - twice(1)
      write (*, form) grid(:,2:3), total(grid(:,2), 2)
      x = sqrt(4d0 * abs(long_name - 2))
      if (x(1) >= 6 .and. x(1) /= 7 .and. huge(i) > 0) then
         write (*, '(1x,f4.1)', advance='no') x(1)
      endif
      write (*, '(a)') trim('!;  ') // "'"
      contains
      integer function twice(k)
      integer, intent(in) :: k
      twice = 2 * k
      end function twice
      function total(v, m)
      integer total, v(:), m, k
      total = 0
      do k = 1, m
         total = total + twice(v(k))
      end do
      end function
      end program later
