package io.manyword.replication;

import static io.manyword.replication.LocalGroup.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A member whose Raft server answers heartbeats, but fails every entry. It has no vote, so no pause can change who leads. */
class StallTest {
    private static final String MEMBER = "stalling";
    private static final String APPEND_ARRIVES = "RaftServerImpl.appendEntries";
    private static final String SERVER_STARTS = "RaftServerImpl.startComplete";

    private final AtomicBoolean isBroken = new AtomicBoolean();

    @TempDir
    Path directory;

    @AfterEach
    void removeTheFault() {
        CodeInjectionForTesting.remove(APPEND_ARRIVES);
        CodeInjectionForTesting.remove(SERVER_STARTS);
    }

    @Test
    void memberThatGetsNoEntriesShowsItsLagAndRestartsItsServer() {
        CodeInjectionForTesting.put(APPEND_ARRIVES, this::failEntries);
        try (LocalGroup group = new LocalGroup(directory, "a")) {
            group.tuning = options -> options.electionTimeout(Duration.ofMillis(100));
            group.start("a");
            group.setBalance(0, 1);
            group.startNewcomer(MEMBER);
            eventually("it is added", () -> {
                group.admin().add(group.peer(MEMBER), false);
                return true;
            });
            group.setBalance(0, 2);
            group.awaitBalance(MEMBER, 0, 2);
            eventually("it has no lag", () -> lag(group) == 0);

            isBroken.set(true);
            group.setBalance(0, 3);
            eventually("it shows its lag", () -> lag(group) > 0);
            assertThat(LocalGroup.balance(group.store(MEMBER), 0)).isEqualTo(2);

            CodeInjectionForTesting.put(SERVER_STARTS, (id, unused, role) -> isMember(id) && isBroken.getAndSet(false));
            group.awaitBalance(MEMBER, 0, 3);
            eventually("it has no lag again", () -> lag(group) == 0);
        }
    }

    private boolean failEntries(Object id, Object leader, Object... previousAndRequest) {
        if (isMember(id)
                && isBroken.get()
                && ((AppendEntriesRequestProto) previousAndRequest[1]).getEntriesCount() > 0) {
            throw new IllegalStateException("This server is broken until it starts again");
        }
        return false;
    }

    private static boolean isMember(Object id) {
        return MEMBER.equals(id.toString());
    }

    private static long lag(LocalGroup group) {
        return group.store(MEMBER).replication().lagBytes();
    }
}
