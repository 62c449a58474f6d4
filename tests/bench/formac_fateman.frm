* Fateman's product at n = 15.
#-
Off statistics;
Symbols x,y,z,t;
Local P = (1+x+y+z+t)^15;
.sort
Drop P;
Local Q = P*(P+1);
.sort
#$count = termsin_(Q);
#write "%$", $count
.end
