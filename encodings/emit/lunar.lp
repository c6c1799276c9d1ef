% - derived -----------------------------------------------------------
% No robot can leave the smallest rectangle around all of them.
box(L, T, R, B) :- L = #min { X : init(at(_, (X, _))) }, T = #min { Y : init(at(_, (_, Y))) },
                   R = #max { X : init(at(_, (X, _))) }, B = #max { Y : init(at(_, (_, Y))) }.

% - story -------------------------------------------------------------
% With -c story=on, an answer also shows each event(Time, What).

% Robot R slides from cell A to cell B.
#show event(T, slide(R, A, B)) : story = on, moves(R, T), leaves(A, T), stops(B, T).
