package io.manyword.replication;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.InvalidStoreException;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.ManywordException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.replication.wire.Line;
import io.manyword.replication.wire.Peer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.apache.ratis.protocol.RaftGroupId;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Nodes on loopback, in this JVM or in their own, with a directory each. */
public final class LocalGroup implements AutoCloseable {
    static final Layout ACCOUNT = Layout.parse("balance:long");
    static final LongField BALANCE = ACCOUNT.longField("balance");
    static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 120));

    /** Long enough that a busy machine seldom causes an election, which the tests survive in any case. */
    static final Duration ELECTION_TIMEOUT = Duration.ofMillis(1_000);

    private static final int MARKED_ACCOUNT = 15;
    private static final AtomicInteger NEXT_PORT =
            new AtomicInteger(20_000 + ThreadLocalRandom.current().nextInt(10_000));

    final Path root;
    final List<String> ids;
    UnaryOperator<NodeOptions> tuning = options -> options;
    Security security = Security.loopbackOnly();
    private final Map<String, String> addresses = new HashMap<>();
    private final Map<String, Node> nodes = new HashMap<>();
    private final Map<String, Store> stores = new HashMap<>();
    private final List<Store> replacedStores = new ArrayList<>();
    private long marks;

    LocalGroup(Path root, String... ids) {
        this.root = root;
        this.ids = List.of(ids);
    }

    /** Waits until the supplier gives a value other than null or false. A store that is replaced meanwhile is no failure. */
    public static <T> T eventually(String what, Supplier<T> attempt) {
        long start = System.nanoTime();
        RuntimeException last = null;
        while (System.nanoTime() - start < PATIENCE.toNanos()) {
            try {
                T value = attempt.get();
                if (value != null && !Boolean.FALSE.equals(value)) {
                    return value;
                }
            } catch (ManywordException | NoSuchElementException | UncheckedIOException e) {
                last = e;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
        throw new AssertionError("Waited in vain until " + what, last);
    }

    /** For a call that the group must refuse. On a busy machine it may first fail for want of an answer or a primary. */
    static void awaitRefusal(String reason, ThrowingCallable call) {
        eventually("the call is refused with: " + reason, () -> {
            Throwable failure = catchThrowable(call);
            assertThat(failure).as("the refusal").isNotNull();
            if (!String.valueOf(failure.getMessage()).contains(reason)) {
                throw new UncheckedIOException(new IOException("It failed for another reason", failure));
            }
            return true;
        });
    }

    /** Below the ports that the kernel hands to outgoing connections, so that none of those takes it while its node is down. */
    public static int freePort() {
        while (true) {
            int port = NEXT_PORT.incrementAndGet();
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (IOException taken) {
                continue;
            }
        }
    }

    String address(String id) {
        return addresses.computeIfAbsent(id, unused -> "127.0.0.1:" + freePort());
    }

    String peer(String id) {
        return id + "=" + address(id);
    }

    /** The first members, and that node. */
    String peersOf(String id) {
        return Stream.concat(ids.stream(), Stream.of(id))
                .distinct()
                .map(this::peer)
                .collect(Collectors.joining(","));
    }

    Path directory(String id) {
        return root.resolve(id);
    }

    Path path(String id) {
        return directory(id).resolve("store.mw");
    }

    NodeOptions options(String id) {
        return tuning.apply(NodeOptions.of(id, peersOf(id), directory(id))
                .electionTimeout(ELECTION_TIMEOUT)
                .security(security));
    }

    Node start(String id) {
        Node node = Node.start(path(id), options(id));
        nodes.put(id, node);
        return node;
    }

    /** Starts a node that is no founder. One that gets no answer in time takes itself for one, so it starts again. */
    Node startNewcomer(String id) {
        return eventually(id + " knows its group", () -> {
            Node node = start(id);
            if (groupIdAt(id).equals(groupIdAt(ids.get(0)))) {
                return node;
            }
            stop(id);
            return null;
        });
    }

    RaftGroupId groupIdAt(String id) {
        List<Peer> node = List.of(Peer.parse(peer(id)));
        return eventually(id + " answers", () -> Line.askAll(node, peer -> Line.groupAt(security.transport(), peer))
                .get(node.get(0)));
    }

    void startAll() {
        ids.forEach(this::start);
    }

    void stop(String id) {
        nodes.remove(id).close();
    }

    void wipe(String id) throws IOException {
        CloseHelper.quietClose(stores.remove(id));
        CloseHelper.quietCloseAll(replacedStores);
        org.apache.ratis.util.FileUtils.deleteFully(directory(id));
    }

    Group admin() {
        return Group.at(addresses.values().stream().sorted().collect(Collectors.joining(",")), security);
    }

    /** The application's store on that node, which is opened again if it has been replaced. */
    Store store(String id) {
        Store known = stores.get(id);
        try {
            if (known != null) {
                known.counters();
                return known;
            }
        } catch (InvalidStoreException replaced) {
            replacedStores.add(stores.remove(id));
        }
        Store store = Store.open(path(id), StoreOptions.defaults().mustExist(true));
        stores.put(id, store);
        return store;
    }

    String primary() {
        return eventually("there is a primary", () -> addresses.keySet().stream()
                .filter(id -> Files.exists(path(id)) && store(id).isPrimary())
                .findFirst()
                .orElse(null));
    }

    String aReplica() {
        String primary = primary();
        return ids.stream().filter(id -> !id.equals(primary)).findFirst().orElseThrow();
    }

    /** Does the work on the primary until it is confirmed, so it must be harmless to repeat. */
    void confirm(Consumer<Store> work) {
        eventually("the work is confirmed", () -> {
            Store store = store(primary());
            work.accept(store);
            return store.awaitReplicated(Duration.ofSeconds(10));
        });
    }

    void setBalance(int account, long value) {
        confirm(store -> set(store, account, value));
    }

    /**
     * Returns once every founder's store has all the commits and no others, whatever elections there have been. Until the next
     * write, the group can then lose any one of them.
     */
    void settle() {
        confirm(store -> set(store, MARKED_ACCOUNT, ++marks));
        ids.forEach(id -> awaitBalance(id, MARKED_ACCOUNT, marks));
    }

    void awaitBalance(String id, int account, long value) {
        eventually(id + " has " + value + " in account " + account, () -> balance(store(id), account) == value);
    }

    public static void set(Store store, int account, long value) {
        set(store, account, value, 16);
    }

    static void set(Store store, int account, long value, int size) {
        Table accounts = store.table("accounts", ACCOUNT, size);
        store.transact(tx -> tx.row(accounts, account).set(BALANCE, value));
    }

    public static long balance(Store store, int account) {
        Table accounts = store.table("accounts");
        return store.compute(tx -> tx.row(accounts, account).get(BALANCE));
    }

    @Override
    public void close() {
        nodes.values().parallelStream().forEach(Node::close);
        CloseHelper.quietCloseAll(stores.values());
        CloseHelper.quietCloseAll(replacedStores);
    }
}
