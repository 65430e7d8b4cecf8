package io.manyword.replication.node;

import static io.manyword.replication.raft.RaftSettings.WINDOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.replication.node.Abstention.Goal;
import io.manyword.replication.wire.Peer;
import io.manyword.replication.wire.Report;
import io.manyword.storage.replica.Ledger;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The decisions of a node that need neither a store nor the network. */
class RulesTest {
    private static final List<Peer> FIVE = Peer.parseAll("a=h:1,b=h:2,c=h:3,d=h:4,e=h:5");

    @Test
    void commitsGatherOnlyUnderHeavyLoadAndWhileNobodyWaits() {
        Pace pace = new Pace(0);
        pace.noteRoundTrip(1_000);
        assertThat(pace.isDue(1, 0, 56, false)).isTrue();
        pace.noteBatch(0, Pace.HEAVY_BYTES);
        assertThat(pace.isDue(1, 0, 56, false)).isFalse();
        assertThat(pace.isDue(1, 1, 56, true)).isTrue();
        assertThat(pace.isDue(Pace.GATHERED_TRIPS * 1_000, 0, 56, false)).isTrue();
        assertThat(pace.isDue(1, WINDOW - 1, Pace.FULL_BYTES, false)).isTrue();
        assertThat(pace.isDue(Pace.GATHERED_TRIPS * 1_000, WINDOW, Pace.FULL_BYTES, true))
                .isFalse();
    }

    @Test
    void blankLeaderStartsAGroupOnlyWithAMajorityAndAfterWaitingForTheRest() {
        assertThat(Leadership.mayFoundBlank(3, 3, 0)).isTrue();
        assertThat(Leadership.mayFoundBlank(3, 2, 0)).isFalse();
        assertThat(Leadership.mayFoundBlank(3, 2, Long.MAX_VALUE)).isTrue();
        assertThat(Leadership.mayFoundBlank(3, 1, Long.MAX_VALUE)).isFalse();
        assertThat(Leadership.mayFoundBlank(4, 2, Long.MAX_VALUE)).isFalse();
    }

    @Test
    void wipedMemberTrustsOnlyALeaderThatNoMajorityCanHaveReplaced() {
        Report leader = report("a", 4, 70);
        Report follower = report("b", 4, -1);
        assertThat(Goal.of(List.of(leader, follower, report("c", 3, -1)))).isEqualTo(new Goal(4, 70));
        assertThat(Goal.of(List.of(leader, follower)))
                .as("c, d and the wiped e may have elected another")
                .isNull();
        assertThat(Goal.of(List.of(leader, follower, follower, report("reader", 4, -1))))
                .isNull();
        assertThat(Goal.of(List.of(leader, follower, report("c", 5, -1)))).isNull();
        assertThat(Goal.of(List.of(leader, follower, report("d", 0, -1))))
                .as("d is wiped too, and may have elected c with e")
                .isNull();
        assertThat(Goal.of(List.of())).isNull();
    }

    @Test
    void wipedMemberHasCaughtUpAtThatLeadersEndOrInALaterTerm() {
        Goal goal = new Goal(4, 70);
        assertThat(goal.isReachedBy(Ledger.EMPTY.after(69, 4, null))).isFalse();
        assertThat(goal.isReachedBy(Ledger.EMPTY.after(70, 4, null))).isTrue();
        assertThat(goal.isReachedBy(Ledger.EMPTY.after(60, 5, null))).isTrue();
    }

    @Test
    void wipedVoterAbstainsHoweverItsAddressIsSpelled() {
        Report member = report("a", 4, 70);
        assertThat(Identity.joining(NodeParts.GROUP, member, Peer.parse("e=alias:5"))
                        .abstains())
                .isTrue();
        assertThat(Identity.joining(NodeParts.GROUP, member, Peer.parse("new=h:6"))
                        .abstains())
                .isFalse();
    }

    private static Report report(String id, long term, long logEnd) {
        return NodeParts.report(id, term, logEnd, 0, FIVE);
    }
}
