package io.manyword;

import static io.manyword.Failures.onFile;

import io.manyword.engine.rows.Limits;
import io.manyword.kinds.KindList;
import io.manyword.kinds.index.Indexes;
import io.manyword.memory.Region;
import io.manyword.storage.Durability;
import io.manyword.storage.OpenStore;
import io.manyword.storage.clients.ClientPool;
import io.manyword.storage.clients.CloseOnExit;
import io.manyword.storage.clients.Connections;
import io.manyword.storage.errors.Misuse;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.opening.OpenOptions;
import io.manyword.storage.opening.StoreOpener;
import io.manyword.storage.recovery.Maintenance;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file of named objects that the processes of one machine share. Any thread may use a store; the work is done by
 * its {@link Client}s.
 *
 * <pre>{@code
 * Layout account = Layout.parse("balance:long");
 * LongField balance = account.longField("balance");
 * try (Store store = Store.open(path); Client client = store.connect()) {
 *     Table accounts = store.table("accounts", account, 1_000);
 *     client.transact(tx -> {
 *         tx.row(accounts, 1).add(balance, -10);
 *         tx.row(accounts, 2).add(balance, 10);
 *     });
 * }
 * }</pre>
 *
 * <p>A process may be killed or paused at any moment: no commit is lost, and others go on without it, except on the objects
 * that say that they block. {@code docs/guarantees.md} lists the cases in which a call waits.
 *
 * <p>Beside the store lies an empty file whose name ends in {@code .lock}. A process that has the store open must never open that file itself,
 * not even to copy it, because closing it again would make the process's clients look dead.
 */
public final class Store extends StoreObjects implements AutoCloseable {
    final Indexes indexes;
    final Durability durability;
    final ClientPool<Client> pool;
    private final AtomicReference<Runnable> unregister;
    private final Medium medium;
    private final Connections connections;

    Store(Medium medium, StoreOptions options) {
        super(new OpenStore(medium, options.forStorage()));
        this.medium = medium;
        indexes = new Indexes(contents);
        durability = storage.durability;
        connections = storage.connections;
        pool = new ClientPool<>(
                medium.name(),
                connections,
                limits().slots(),
                connection -> new Client(this, connection),
                client -> client.connection);
        unregister = new AtomicReference<>(options.usesJmx() ? StoreBean.register(this) : () -> {});
    }

    /** Creates the store, or joins it if it exists. */
    public static Store open(Path path) {
        return open(path, StoreOptions.defaults());
    }

    /**
     * Creates the store, or joins it if it exists. Any number of processes may do so at once.
     *
     * @throws InvalidStoreException if the file is not a usable store; it is left untouched
     * @throws StoreFullException if there is no room to create it
     * @throws UncheckedIOException if it cannot be reached
     */
    public static Store open(Path path, StoreOptions options) {
        return options.closesOnExit()
                ? CloseOnExit.open(path.toString(), () -> openFile(path, options), store -> store.storage.lifetime)
                : openFile(path, options);
    }

    private static Store openFile(Path path, StoreOptions options) {
        Medium medium = onFile(
                path, !options.forStorage().mayCreate(), () -> new StoreOpener(path, options.forStorage()).open());
        try {
            Store store = new Store(medium, options);
            store.durability.secureJournalOnExit();
            Objects.requireNonNull(medium.watch()).start(store::revoke);
            return store;
        } catch (RuntimeException e) {
            RuntimeException failure = Failures.translate(path.toString(), e);
            try {
                medium.closer().run();
            } catch (RuntimeException closing) {
                failure.addSuppressed(closing);
            }
            throw failure;
        }
    }

    /**
     * Builds a new store at {@code target} from a snapshot or a cleanly closed store, which is left as it is. The new
     * store has the limits that {@code options} sets, and otherwise the old ones. If the options name a journal, the
     * store is fit to have one; it begins when the store is first opened with those options. If they say
     * {@link StoreOptions#readOnly}, the copy is as small as a {@link #snapshot}. Otherwise it has room for all rows of its tables and queues.
     *
     * @throws UncheckedIOException if {@code target} exists
     */
    public static void restore(Path snapshot, Path target, StoreOptions options) {
        onFile(snapshot, true, () -> {
            OpenOptions asked = options.forStorage();
            Maintenance.restore(
                    snapshot,
                    target,
                    asked.kinds(),
                    asked::limitsOr,
                    asked.journalDirectory() != null,
                    asked.isReadOnly());
            return target;
        });
    }

    /**
     * Takes a store that {@link #open} refuses as doubtful for what it is. If its structure is sound, its values are
     * copied into a new file at the same path, and the old file is kept with {@code .doubtful} added to its name.
     * <b>No check can show that no transaction is torn</b>: audit the data afterwards.
     *
     * @return false if the store was not doubtful, and so was left alone
     * @throws InvalidStoreException if the check finds damage
     */
    public static boolean accept(Path path) {
        return onFile(path, true, () -> Maintenance.accept(path, KindList.ALL));
    }

    /**
     * Checks a store for damage: every index against its entries, free lists and counts, every queue's ends against its
     * rows, the form of every value, and what commits keep beside the rows. If the options or the store name a journal,
     * it checks that too, and compares every value with it. It writes nothing and needs only permission to read.
     *
     * <p>It works while writers run, and then passes over what they keep changing: the values that they write meanwhile,
     * the totals of a keyed table that is gaining or losing keys all the time, and a journal whose checkpoints keep deleting
     * the files that it is reading.
     *
     * <p>Values have checksums only in a snapshot and in the journal. Without either, damage that turns one valid value
     * into another cannot be found.
     *
     * @return what is wrong and where, up to 100 findings; empty if all is well
     */
    public static List<String> verify(Path path, StoreOptions options) {
        return onFile(path, true, () -> new StoreOpener(path, options.forStorage()).verify());
    }

    /**
     * Writes a checksummed copy that {@link #open} accepts, while writers go on. All tables, keyed tables and queues are
     * as of one instant; each register and DCAS array is consistent in itself. The file appears whole or not at all.
     * The call holds a client slot, and the old values of rows that change meanwhile take room in the store, as for a view.
     *
     * <p>It takes about as much room as the live data. If it has left out empty rows for that, the first open for writing replaces it
     * with a file of the full size.
     *
     * @return the position of that instant for {@link #changes}, if the store has a journal
     * @throws UncheckedIOException if {@code path} exists or cannot be written
     */
    public long snapshot(Path path) {
        try {
            return storage.lifetime.alongside(() -> durability.snapshot(path));
        } catch (RuntimeException e) {
            throw translate(e);
        }
    }

    /**
     * Returns once everything that any process committed before the call would survive a power cut. Concurrent callers
     * share the flush.
     *
     * @throws IllegalStateException if the store has no journal, or is read-only
     * @throws UncheckedIOException if the journal cannot be written; the commits stand, but are not yet durable
     */
    public void sync() {
        storage.lifetime.enter();
        try {
            durability.sync();
        } catch (RuntimeException e) {
            throw translate(e);
        } finally {
            storage.lifetime.leave();
        }
    }

    /**
     * Whether the store's node is running and, as far as it knows, leads its group. False for a store that is not
     * replicated. It works in a read-only store too, and costs a few system calls.
     */
    public boolean isPrimary() {
        return whileOpen(storage.role::isPrimary);
    }

    /**
     * Waits until everything that any process committed here before the call is on disk on a majority of the group.
     *
     * @return false if that is not known in time, or the store is no longer the primary, or the thread is interrupted; the
     *     commits may then be kept or undone
     * @throws IllegalStateException if the store is not replicated
     */
    public boolean awaitReplicated(Duration timeout) {
        long nanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(timeout, "timeout"));
        return whileOpen(() -> storage.role.awaitConfirmed(nanos, storage.lifetime::isClosed));
    }

    /** The store's role in its group, the term and the lag, as they are now. */
    public ReplicationStatus replication() {
        return whileOpen(() -> new ReplicationStatus(storage.role));
    }

    /** Whether the store has a journal, which {@link #sync} and {@link #changes} need. */
    public boolean hasJournal() {
        return medium.journal() != null;
    }

    /** The end of the durable commits, from which {@link #changes} shows only later ones. */
    public long journalPosition() {
        durability.journal("a position");
        return whileOpen(contents.journalState::durable);
    }

    /**
     * A feed of the commits from a position on.
     *
     * @param position from {@link ChangeFeed#position}, {@link #snapshot} or {@link #journalPosition}; a new store's
     *     first commit is at 0
     * @throws IllegalStateException if the store has no journal
     */
    public ChangeFeed changes(long position) {
        return changes(FeedOptions.defaults().from(position));
    }

    /**
     * A feed of the commits that the options ask for.
     *
     * @throws IllegalStateException if the store has no journal
     * @throws PositionLostException if the journal no longer has the position to start from
     * @throws TakenBackException if a recovery has taken back commits that were shown before the mark to start from
     */
    public ChangeFeed changes(FeedOptions options) {
        return whileOpen(() -> new ChangeFeed(this, options));
    }

    /**
     * Creates a named consumer of the change feed, or goes on where the one of that name has got to. A new one gets the commits
     * that follow this call, unless the options say from where.
     *
     * @throws IllegalStateException if the store has no journal, or is read-only
     * @throws MismatchException if the consumer exists, and follows other objects
     * @throws PositionLostException if the journal no longer has its position
     */
    public FeedConsumer consumer(String name, FeedOptions options) {
        return FeedConsumer.open(this, name, options);
    }

    /** The named consumers with their lag, oldest first. */
    public List<ConsumerInfo> consumers() {
        return whileOpen(() -> ConsumerInfo.listAll(this));
    }

    /**
     * Removes a named consumer, so that the journal is no longer kept for it. Its handles then throw in every process.
     *
     * @return false if there was none
     */
    public boolean removeConsumer(String name) {
        return whileOpen(() -> FeedConsumer.remove(this, name));
    }

    /**
     * A new client, which holds one of the store's slots until it is closed or its process dies. The client of a
     * read-only store takes no slot.
     *
     * @throws NoFreeSlotException if live clients hold all slots
     */
    public Client connect() {
        return new Client(this, whileOpen(connections::connect));
    }

    /**
     * As {@link Client#transact(Consumer)}, with a client from a pool, so any number of threads of any kind may call it. The
     * pool takes up to half of the slots, and beyond that callers wait for each other.
     */
    public void transact(Consumer<Transaction> function) {
        transact((tx, body) -> body.accept(tx), function);
    }

    /** As {@link #transact(Consumer)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object> void transact(BiConsumer<Transaction, A> function, A argument) {
        Client client = borrowClient();
        try {
            client.transact(function, argument);
        } finally {
            pool.giveBack(client);
        }
    }

    /** As {@link Client#compute(Function)}, with a client from the pool. */
    public <R extends @Nullable Object> R compute(Function<Transaction, R> function) {
        return withPooledClient(client -> client.compute(function));
    }

    /** As {@link Client#view(Function)}, from any thread. It takes no client slot, and the function may call this store. */
    public <R extends @Nullable Object> R view(Function<Transaction, R> function) {
        try (Client reader = new Client(this, whileOpen(connections::connectWithoutSlot))) {
            return reader.view(function);
        }
    }

    /**
     * Raises {@link StoreOptions#maxWrittenRows} and {@link StoreOptions#maxReadRows} for good, at once for all clients of all
     * processes. A limit that is already as high stays as it is. With a journal, the call needs a client slot, and the change
     * is durable when it returns.
     *
     * @throws IllegalArgumentException if a number is outside its option's range
     */
    public void raiseLimits(int maxWrittenRows, int maxReadRows) {
        StoreOptions.checked("maxWrittenRows", maxWrittenRows, Limits.MAX_WRITTEN_ROWS);
        StoreOptions.checked("maxReadRows", maxReadRows, Limits.MAX_READ_ROWS);
        whileOpen(() -> {
            durability.raiseLimits(maxWrittenRows, maxReadRows);
            return this;
        });
    }

    /** As {@link #raiseLimits(int, int)}, to the highest limits, which a new store has by default. */
    public void raiseLimits() {
        raiseLimits(Limits.MAX_WRITTEN_ROWS, Limits.MAX_READ_ROWS);
    }

    /** The store's space, limits and clients as they are now. */
    public StoreStatus status() {
        return whileOpen(() -> new StoreStatus(contents, medium.journal()));
    }

    /** The counts so far. Subtract two readings to get a rate. */
    public Counters counters() {
        return whileOpen(() -> new Counters(contents.slots, 0, limits().slots()));
    }

    /** Whether it was opened with {@link StoreOptions#readOnly}. */
    public boolean isReadOnly() {
        return storage.isReadOnly();
    }

    /**
     * Closes the store and its clients, and returns once all is on disk and, if nobody else has the store open for
     * writing, it is marked clean. Any thread may call it, any number of times. An interrupt does not cut it short.
     *
     * <p>A running operation either completes or throws {@link IllegalStateException}, and this waits up to 5 seconds
     * for that. Then it logs a warning and returns, and the store is marked clean when the last operation has ended.
     * Inside a transaction's function it returns at once, the transaction throws, and the store is marked clean then.
     *
     * <p>The 5 seconds do not include the time that the disk takes for a checkpoint under way and for the last flush.
     * The memory is unmapped later, once no thread can reach it.
     *
     * @throws UncheckedIOException if the store or its journal cannot be written; it is closed, but not marked clean
     */
    @Override
    public void close() {
        unregister.getAndSet(() -> {}).run();
        try {
            storage.lifetime.close();
        } catch (RuntimeException e) {
            throw translate(e);
        }
    }

    /** The path that it was opened with. */
    @Override
    public String toString() {
        return medium.name();
    }

    /** Closes the store without waiting. Every later call throws an {@link InvalidStoreException} with that text. */
    void revoke(String why) {
        storage.lifetime.revoke(() -> new InvalidStoreException(why, null));
        unregister.getAndSet(() -> {}).run();
    }

    Region region() {
        return medium.region();
    }

    Limits limits() {
        return medium.header().limits();
    }

    int localIndex(long offset) {
        return connections.localIndex(offset);
    }

    RuntimeException translate(RuntimeException e) {
        return Failures.translate(medium.name(), e);
    }

    IllegalStateException readOnly(String action) {
        return Misuse.readOnly(this, action);
    }

    IllegalArgumentException foreign(String object) {
        return new IllegalArgumentException(object + " came from another store than this client, which belongs to "
                + this + ". Get both from the same Store object.");
    }

    @Override
    <T> T whileOpen(Supplier<T> call) {
        try {
            return connections.whileOpen(call);
        } catch (RuntimeException e) {
            throw translate(e);
        }
    }

    <T extends @Nullable Object> T withPooledClient(Function<Client, T> work) {
        Client client = borrowClient();
        try {
            return work.apply(client);
        } finally {
            pool.giveBack(client);
        }
    }

    Client borrowClient() {
        return borrowClient(pool.flagOfThread());
    }

    Client borrowClient(boolean[] flagOfThread) {
        try {
            return pool.borrow(flagOfThread);
        } catch (RuntimeException e) {
            throw translate(e);
        }
    }
}
