package io.manyword.engine.dcas;

import io.manyword.engine.choice.Coin;
import io.manyword.engine.choice.RepeatedChoice;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/**
 * Bipartite DCAS: the first index is below {@code firstSide}, and the second is not.
 *
 * <p>A task is installed on the first side, where repeated choice picks among the rivals, and then on the second. That
 * second installation is the linearization point, and nothing can make the task fail afterwards, so helping never goes
 * further than one task.
 *
 * <pre>
 * a task for each slot; for each index its task reference and its word; for each first-side index a repeated choice
 * </pre>
 */
final class Bdcas implements Swapper {
    private static final int CELL_BYTES = 16;
    private static final int WORD = 8;

    /** A round changes one of the words with a constant probability, so only damage can use up so many. */
    private static final int MAX_ROUNDS = 1 << 20;

    private final Region region;
    private final long cells;
    private final long choices;
    private final long firstSide;
    private final int choiceBytes;
    private final int slot;
    private final RepeatedChoice choice;
    private final Coin coin;
    private final Task own;
    private final Task onFirst;
    private final Task onSecond;
    private int proposals;

    Bdcas(Region region, long offset, long firstSide, long length, int slots, int slot, Coin coin) {
        this.region = region;
        this.firstSide = firstSide;
        this.slot = slot;
        this.coin = coin;
        RepeatedChoice.Size size = RepeatedChoice.Size.forClients(slots);
        cells = offset + (long) slots * Task.BYTES;
        choices = cells + length * CELL_BYTES;
        choiceBytes = size.bytes();
        choice = new RepeatedChoice(region, size);
        own = new Task(region, offset, slots, length);
        onFirst = new Task(region, offset, slots, length);
        onSecond = new Task(region, offset, slots, length);
        proposals = (int) coin.next();
    }

    static long bytes(long firstSide, long length, int slots) {
        return (long) slots * Task.BYTES
                + length * CELL_BYTES
                + firstSide * RepeatedChoice.Size.forClients(slots).bytes();
    }

    @Override
    public long read(long index) {
        Task task = onSecond;
        if (task.load(installed(index))) {
            if (index >= firstSide) {
                return task.newSecond;
            }
            // The second side is looked at before the state: a task leaves it only once that says so.
            if ((task.state == Task.UNDECIDED && installed(task.second) == task.reference)
                    || task.state == Task.SUCCEEDED
                    || task.refresh() == Task.SUCCEEDED) {
                return task.newFirst;
            }
        }
        return region.getVolatile(word(index));
    }

    @Override
    public boolean swap(long first, long oldFirst, long newFirst, long second, long oldSecond, long newSecond) {
        own.set(first, oldFirst, newFirst, second, oldSecond, newSecond);
        own.publish(slot);
        return complete();
    }

    @Override
    public Task recover() {
        if (own.loadCurrent(slot)) {
            if (own.state == Task.UNDECIDED) {
                region.reached(DcasBranch.RECOVERED_TASK);
            }
            complete();
        }
        return own;
    }

    @Override
    public void check() {
        for (long index = 0; cell(index) < choices; index++) {
            checkCell(index);
        }
        for (long index = 0; index < firstSide; index++) {
            long rivals = choices + index * choiceBytes;
            choice.forEachValue(rivals, proposal -> onFirst.checkSlot(Task.slotOf(proposal)));
        }
    }

    /** While a successful task is installed, only its own writing back changes the word. */
    private void checkCell(long index) {
        Task task = onFirst;
        if (!task.load(installed(index))) {
            return;
        }
        boolean first = index < firstSide;
        long word = region.getVolatile(word(index));
        boolean fits = index == (first ? task.first : task.second)
                && (task.state != Task.SUCCEEDED
                        || word == (first ? task.newFirst : task.newSecond)
                        || word == (first ? task.oldFirst : task.oldSecond));
        if (!fits && installed(index) == task.reference) {
            throw new DamagedRegionException("a word that does not fit the last DCAS on it", word(index));
        }
    }

    /** Runs until one of the words has changed, after which the task can never be installed on both sides. */
    private boolean complete() {
        long rivals = choices + own.first * choiceBytes;
        int rounds = 0;
        for (long finished = finish(own.first); stillMatches(); finished = finish(own.first)) {
            if (++rounds == MAX_ROUNDS) {
                throw new DamagedRegionException("a DCAS that can neither succeed nor fail", cell(own.first));
            }
            choice.propose(rivals, nextProposal(), coin);
            choice.chooseAndLock(rivals);
            int chosen = choice.read(rivals);
            if (installed(own.first) == finished) {
                if (chosen != RepeatedChoice.NONE) {
                    install(Task.slotOf(chosen), finished);
                }
                choice.unlock(rivals, chosen, coin);
            }
        }
        if (own.refresh() == Task.UNDECIDED) {
            confirm(installed(own.second));
            // Only a task that is decided is skipped by those who find its old proposals.
            own.decide(Task.FAILED);
        }
        writeBack(own);
        return own.state == Task.SUCCEEDED;
    }

    private boolean stillMatches() {
        return read(own.first) == own.oldFirst && read(own.second) == own.oldSecond;
    }

    /** A proposal stands for its slot's current task, which is checked here, so safety never rests on the choice. */
    private void install(int proposer, long finished) {
        Task task = onFirst;
        if (task.loadCurrent(proposer)
                && task.state == Task.UNDECIDED
                && task.first == own.first
                && task.oldFirst == own.oldFirst) {
            if (!region.compareAndSet(cell(own.first), finished, task.reference)) {
                region.reached(DcasBranch.STALE_INSTALLATION);
            } else if (proposer != slot) {
                region.reached(DcasBranch.INSTALLED_FOREIGN_TASK);
            }
            finish(own.first);
        }
    }

    /** Decides and writes back the task on a first-side index, and returns its reference. */
    private long finish(long index) {
        Task task = onFirst;
        if (!task.load(installed(index))) {
            return task.reference;
        }
        if (task.state == Task.UNDECIDED) {
            long before = installed(task.second);
            confirm(before);
            if (region.getVolatile(word(task.second)) == task.oldSecond
                    && !region.compareAndSet(cell(task.second), before, task.reference)) {
                region.reached(DcasBranch.STALE_INSTALLATION);
            }
            confirm(installed(task.second));
            if (task.decide(Task.FAILED) == Task.FAILED) {
                region.reached(DcasBranch.LOST_SECOND_SIDE);
            }
        }
        writeBack(task);
        return task.reference;
    }

    /** A task that is on the second side has succeeded. */
    private void confirm(long reference) {
        if (onSecond.load(reference)) {
            onSecond.decide(Task.SUCCEEDED);
            writeBack(onSecond);
        }
    }

    private void writeBack(Task task) {
        task.writeBack(word(task.first), word(task.second));
    }

    /** The counter's 22 bits wrap, which at worst lets a very late erasure take a fresh proposal. */
    private int nextProposal() {
        int proposal = (++proposals << Task.SLOT_BITS) | slot;
        return proposal != RepeatedChoice.NONE ? proposal : nextProposal();
    }

    private long installed(long index) {
        return region.getVolatile(cell(index));
    }

    private long cell(long index) {
        return cells + index * CELL_BYTES;
    }

    private long word(long index) {
        return cell(index) + WORD;
    }
}
