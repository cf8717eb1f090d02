"""The journal on littlefs."""

import os

from fakes import Flash, PowerCut, drain, raises, record

from pumpcore.record import SPANS_RESTART
from pumpnode.folder import Folder
from pumpnode.journal import segment
from pumpnode.journal.journal import MOST_SEGMENTS, Journal

SMALL = 6  # segments


def reopened(most_segments=SMALL):
    return Journal(Folder("/flash/journal"), most_segments)


def fill(journal, count, boot_every=10**6):
    for _ in range(count):
        journal.append(record(journal.next_seq, journal.next_seq // boot_every))
        for _ in range(600):
            journal.tidy()


def assert_whole(found, first_seq, end_seq):
    """Every sequence number and every litre once, in order."""
    spans = [each.span for each in found]
    assert [span.first_seq for span in spans] == [first_seq] + [s.last_seq + 1 for s in spans[:-1]]
    assert spans[-1].last_seq == end_seq - 1
    assert sum(each.flow.pulses for each in found) == sum(
        100 + s for s in range(first_seq, end_seq)
    )
    for each in found:
        count = each.span.last_seq - each.span.first_seq + 1
        assert sum(each.rotor.histogram.counts) == each.span.seconds == 600 * count
        assert sum(cycle[2] for cycle in each.gusts.cycles) == 32 * count


def test_a_record_stays_until_it_is_confirmed():
    Flash()
    journal = reopened()
    fill(journal, 70)
    first = journal.backlog()
    assert first.records == reopened().backlog().records
    assert first.records[0] == record(0).encode()
    journal.confirm(50)
    assert_whole(drain(journal), 50, 70)
    assert len(Folder("/flash/journal").names()) == 2
    journal = reopened()
    assert (journal.next_seq, journal.last.flow.total) == (70, record(69).flow.total)


def test_a_full_journal_coarsens_old_records_and_drops_nothing():
    Flash()
    journal = reopened()
    fill(journal, 600)
    assert len(Folder("/flash/journal").names()) <= SMALL + 1
    found = drain(journal)
    assert_whole(found, 0, 600)
    assert found[-1].span.seconds == 600 < max(each.span.seconds for each in found)
    assert not any(each.flags for each in found)


def test_coarsening_across_restarts_says_so():
    Flash()
    journal = reopened()
    fill(journal, 300, boot_every=1)
    found = drain(journal)
    assert_whole(found, 0, 300)
    assert all(bool(each.flags & SPANS_RESTART) == (each.span.seconds > 600) for each in found)


def cut_at_every_write(prepare, work, judge):
    flash = Flash(blocks=20)
    prepare(reopened())
    image, cut_at = bytes(flash.data), 0
    while True:
        cut_at += 1
        flash = Flash(image=image)
        journal = reopened()
        flash.cut_at = cut_at
        was_cut = raises((PowerCut, OSError), work, journal)
        flash.power_on()
        judge(journal, reopened())
        if not was_cut:
            return cut_at


def test_a_power_cut_in_any_write_loses_no_closed_record():
    def judge(before, after):
        assert after.id == before.id
        assert after.next_seq in (before.next_seq, before.next_seq + 1)
        end_seq = after.next_seq + 1
        fill(after, 1)
        assert_whole(drain(after), 0, end_seq)

    # Two appends copy a whole block, and the next two begin a new segment.
    Flash(blocks=20)
    journal = reopened()
    while len(Folder("/flash/journal").names()) < 3:
        fill(journal, 1)
    full = journal.next_seq - 1
    assert cut_at_every_write(lambda j: fill(j, full - 2), lambda j: fill(j, 4), judge) > 2 * 5 + 2


def test_a_power_cut_in_any_write_of_a_coarsening_loses_nothing():
    def almost_full(journal):
        while len(Folder("/flash/journal").names()) <= SMALL:
            journal.append(record(journal.next_seq))

    def tidy(journal):
        for _ in range(200):
            journal.tidy()
        assert len(Folder("/flash/journal").names()) == SMALL

    def judge(before, after):
        assert_whole(drain(after), 0, before.next_seq)

    assert cut_at_every_write(almost_full, tidy, judge) > 5


def test_a_power_cut_while_freeing_loses_nothing_unconfirmed():
    def judge(before, after):
        first_seq = after.confirmed_seq
        assert first_seq <= 80
        assert_whole(drain(after), first_seq, 100)

    assert cut_at_every_write(lambda j: fill(j, 100), lambda j: j.confirm(80), judge) > 1


def test_confirming_during_a_coarsening_doubles_nothing():
    Flash()
    journal = reopened()
    while len(Folder("/flash/journal").names()) <= SMALL:
        journal.append(record(journal.next_seq))
    journal.tidy()
    journal.confirm(40)
    end_seq = journal.next_seq + 80
    fill(journal, 80)
    assert_whole(drain(journal), 40, end_seq)


def damage(name, start, count):
    folder = Folder("/flash/journal")
    data = bytearray(folder.read(name))
    for at in range(start, start + count):
        data[at] ^= 0x5A
    folder.replace(name, data)


def test_a_damaged_entry_is_counted_and_blocks_nothing():
    Flash()
    fill(reopened(), 70)
    damage("00000000", 1000, 1)
    damage("00000000", 2000, 900)
    journal = reopened()
    seqs = [each.span.first_seq for each in drain(journal)]
    # Each stretch takes the short entries after it, up to the next number that 16 divides.
    assert seqs == list(range(9)) + [16, 17, 18] + list(range(32, 70)), seqs
    assert (journal.damaged_entries, journal.unconfirmed()) == (2, 0)


def test_the_numbers_of_a_damaged_last_entry_are_not_used_again():
    Flash()
    fill(reopened(), 10)
    damage("00000000", -5, 1)
    journal = reopened()
    seq = journal.next_seq
    assert seq >= 10
    fill(journal, 1)
    assert [each.span.first_seq for each in drain(reopened())] == list(range(9)) + [seq]


def test_a_journal_with_nothing_readable_takes_a_new_id():
    Flash()
    journal = reopened()
    fill(journal, 1)
    damage("00000000", 5, 1)
    again = reopened()
    assert again.id != journal.id
    assert (again.next_seq, again.damaged_entries) == (0, 1)


def test_a_newer_format_is_left_untouched():
    Flash()
    fill(reopened(), 3)
    folder = Folder("/flash/journal")
    folder.replace("id", b"2 77")
    assert raises(ValueError, reopened)
    assert folder.names() == ["00000000", "id"]


def test_a_full_journal_fits_in_512_kib_and_starts_without_being_read():
    flash, folder = Flash(blocks=140), Folder("/flash/journal")
    reopened()
    for seq in range(MOST_SEGMENTS):
        folder.append(segment.name(seq), segment.entry(record(seq).encode()) * 30)
    _, block_bytes, blocks, free_blocks = os.statvfs("/flash")[:4]
    root_blocks, spare_blocks = 2, 1
    assert (blocks - free_blocks - root_blocks + spare_blocks) * block_bytes <= 512 * 1024

    names, read = set(), folder.read
    folder.read = lambda name, *place: names.add(name) or read(name, *place)
    flash.power_on()
    assert Journal(folder).unconfirmed() == MOST_SEGMENTS
    assert len(names) == 2


def test_a_damaged_id_starts_a_new_journal_and_says_so():
    for text in (b"1", b"1 7x", b"\xff\xfe 77", b"1 -7"):
        Flash(blocks=12)
        fill(reopened(), 1)
        Folder("/flash/journal").replace("id", text)
        journal = reopened()
        assert (journal.next_seq, journal.damaged_entries) == (0, 1), text
        assert reopened().id == journal.id
