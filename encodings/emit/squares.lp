% - derived -----------------------------------------------------------
squares(N) :- N = #count { S : square(S) }.

% The board is the rectangle around all squares, goals and arrows, with a margin of one cell for each square.
board(x, L-N, H+N) :- squares(N), L = #min { X : init(at(_, x, X)); X : goal(_, x, X); X : arrow(X, _, _) },
                                  H = #max { X : init(at(_, x, X)); X : goal(_, x, X); X : arrow(X, _, _) }.
board(y, L-N, H+N) :- squares(N), L = #min { Y : init(at(_, y, Y)); Y : goal(_, y, Y); Y : arrow(_, Y, _) },
                                  H = #max { Y : init(at(_, y, Y)); Y : goal(_, y, Y); Y : arrow(_, Y, _) }.

% - story -------------------------------------------------------------
% With -c story=on, an answer also shows each event(Time, What).

% Square S moves in direction D, or is pushed that way, or is turned to face it.
#show event(T, move(S, D)) : story = on, do(click(S), T), heading(D, T).
#show event(T, push(S, D)) : story = on, moves(S, T), heading(D, T), not do(click(S), T).
#show event(T, face(S, D)) : story = on, turns(S, D, T), not holds(facing(S, D), T-1).
