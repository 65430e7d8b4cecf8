package io.manyword.history;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** A depth-first search for a sequential order of calls, which never visits a set of calls twice in one state. */
final class LinearizabilityChecker<S> {
    private static final int MAX_POSITIONS = 3_000_000;

    private record Position(BitSet placed, Object state) {}

    /** In the order of their starts. */
    private final List<History<S>.Call> calls;

    private final Set<Position> visited = new HashSet<>();
    private long furthestEnd;

    LinearizabilityChecker(List<History<S>.Call> calls) {
        // A read that never returned says nothing.
        this.calls = calls.stream()
                .filter(call -> !(call.isPending() && call.operation.onlyReads()))
                .toList();
    }

    boolean accepts(S initial) {
        return search(new BitSet(), initial);
    }

    /** After a refusal: the call with the latest end that the search had to place, and could not. */
    History<S>.Call obstacle() {
        return calls.stream()
                .filter(call -> call.end == furthestEnd)
                .findFirst()
                .orElseThrow();
    }

    /** @param placed is this call's to change */
    private boolean search(BitSet placed, S state) {
        long firstEnd = placeReads(placed, state);
        if (firstEnd == Long.MAX_VALUE) {
            // Only pending calls are left, and those need not have taken effect.
            return true;
        }
        furthestEnd = Math.max(furthestEnd, firstEnd);
        if (!visited.add(new Position(placed, state))) {
            return false;
        }
        if (visited.size() > MAX_POSITIONS) {
            throw new AssertionError("The history has too many overlapping calls to check. Use fewer clients.");
        }
        for (int i = placed.nextClearBit(0); startsBefore(i, firstEnd); i = placed.nextClearBit(i + 1)) {
            History<S>.Call call = calls.get(i);
            Operation.Outcome<S> outcome = call.operation.onlyReads() ? null : call.operation.applyTo(state);
            if (outcome != null && (call.isPending() || Objects.equals(outcome.result(), call.result))) {
                BitSet more = (BitSet) placed.clone();
                more.set(i);
                if (search(more, outcome.state())) {
                    return true;
                }
            }
        }
        return false;
    }

    /**
     * Places every read that fits here. Any order that has it later is as good with it moved to here, so nothing is lost.
     *
     * @return the first end among the calls that are left
     */
    private long placeReads(BitSet placed, S state) {
        long firstEnd = Long.MAX_VALUE;
        for (int i = placed.nextClearBit(0); startsBefore(i, firstEnd); i = placed.nextClearBit(i + 1)) {
            History<S>.Call call = calls.get(i);
            if (call.operation.onlyReads()
                    && Objects.equals(call.operation.applyTo(state).result(), call.result)) {
                placed.set(i);
            } else {
                firstEnd = Math.min(firstEnd, call.end);
            }
        }
        return firstEnd;
    }

    private boolean startsBefore(int call, long time) {
        return call < calls.size() && calls.get(call).start < time;
    }
}
