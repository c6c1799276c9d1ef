% The planning skeleton that all games share.
%
% Time is cost: step t is the t-th unit of the budget. After the win nothing
% happens, so query(t) asks for a plan that costs t or less.
%
% A game defines:
%   init(F)       fluent F holds at the start
%   action(A)     A is an action; the game's constraints say when it is possible
%   holds(F, t)   the effects of do(A, t)
%   inertial(F)   F goes on holding ...
%   ends(F, t)    ... until it ends
%   won(t)        the state at t is a win
%   skips(t)      step t pays for a costly action, and has no action of its own
%   needs(N, t)   a win is at least N steps away from the state at t
%
% It may read:
%   do(A, t)      A is the action of step t
%   turn(t)       step t has an action
%   tuned         redundant rules are wanted

#const tuning = on.
#defined init/1.  #defined action/1.  #defined inertial/1.
#defined ends/2.  #defined skips/1.  #defined needs/2.

#program base.

holds(F, 0) :- init(F).

% Rules that depend on `tuned` are redundant: they only save time.
% With -c tuning=off the plans are the same, and so are the states along them.
tuned :- tuning = on.

#program step(t).

% - actions -----------------------------------------------------------
turn(t) :- not won(t-1), not skips(t).
{ do(A, t) : action(A) } = 1 :- turn(t).

% - frame -------------------------------------------------------------
holds(F, t) :- holds(F, t-1), inertial(F), not ends(F, t).

#program check(t).

% - goal --------------------------------------------------------------
#external query(t).
won(t) :- won(t-1).
:- query(t), not won(t).

% - redundant ---------------------------------------------------------
% A distance shrinks by one a step at most. Read backward from the query,
% this rules out every state that is too far from a win.
needs(N-1, t) :- tuned, needs(N, t-1), N > 1.
:- tuned, won(t), needs(N, t), N > 0.

#show do/2.
