#include "io/fixtures.h"
#include "mortise/edit/document.h"
#include "mortise/edit/journal.h"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class DocumentTest : public testing::Test {
protected:
    void retitle(const std::string& text) {
        document.edit("title " + text, [&](Database& database) { set_title(database, text); });
    }
    std::string shown_title() const { return title(document.database()); }

    /// What a crash at this moment would leave behind.
    UnsavedWork crash_copy() const {
        for (const auto& entry : std::filesystem::directory_iterator(folder / "journals"))
            return {folder.write("copy.journal", read_file(entry.path())), document.path()};
        throw Error("there is no journal");
    }

    ScratchFolder folder;
    Document document;
};

TEST_F(DocumentTest, undo_and_redo_walk_the_history_and_a_new_edit_ends_it) {
    retitle("a");
    retitle("b");
    document.undo(2);
    EXPECT_FALSE(document.modified());
    EXPECT_THROW(document.undo(), Error);
    document.redo();
    EXPECT_EQ(shown_title(), "a");
    retitle("c");
    EXPECT_THROW(document.redo(), Error);
    EXPECT_EQ(document.history().done().back().label, "title c");
}

TEST_F(DocumentTest, an_edit_that_fails_or_does_nothing_leaves_no_trace) {
    const auto half_done = [](Database& database) {
        set_title(database, "half");
        throw Error("refused");
    };
    EXPECT_THROW(document.edit("fails", half_done), Error);
    document.edit("idle", [](Database&) {});
    EXPECT_FALSE(document.modified());
    EXPECT_TRUE(document.history().done().empty());
}

TEST_F(DocumentTest, a_transaction_is_one_step_and_an_inner_one_rolls_back_alone) {
    Transaction outer(document, "both");
    retitle("a");
    retitle("b");
    {
        const Transaction inner(document, "dropped");
        retitle("c");
        EXPECT_THROW(document.save(folder / "a.g"), Error);
    }
    outer.commit();
    EXPECT_EQ(shown_title(), "b");
    document.undo();
    EXPECT_EQ(shown_title(), "");
}

TEST_F(DocumentTest, a_file_that_another_program_changed_is_not_overwritten_unasked) {
    const std::string path = folder / "a.g";
    document.save(path);
    retitle("mine");
    EXPECT_FALSE(document.changed_on_disk());
    write_database(database_of("title theirs"), path);
    EXPECT_TRUE(document.changed_on_disk());
    EXPECT_THAT(error_of([&] { document.save(folder / "./a.g"); }), HasSubstr("has changed it"));
    EXPECT_THAT(error_of([&] { document.save(folder.write("b.g", "x")); }), HasSubstr("exists"));
    EXPECT_EQ(title(read_database(path).database), "theirs");
    EXPECT_TRUE(document.modified());

    document.save(path, true);
    EXPECT_EQ(title(read_database(path).database), "mine");
    EXPECT_FALSE(document.modified());
}

TEST_F(DocumentTest, a_journal_exists_only_for_unsaved_work_and_is_not_offered_while_in_use) {
    const std::string journals = folder / "journals";
    document.keep_journal_in(journals);
    retitle("a");
    EXPECT_FALSE(std::filesystem::is_empty(journals));
    EXPECT_THAT(find_unsaved_work(journals), ElementsAre());
    document.undo();
    EXPECT_TRUE(std::filesystem::is_empty(journals));
    document.redo();
    document.save(folder / "a.g");
    EXPECT_TRUE(std::filesystem::is_empty(journals));
}

TEST_F(DocumentTest, the_journal_of_an_untitled_database_holds_all_of_it) {
    document.open(database_of(ball("a") + ball("b")), {});
    document.keep_journal_in(folder / "journals");
    retitle("a");
    document.edit("kill", [](Database& database) { database.erase("b"); });
    retitle("undone");
    document.undo();
    EXPECT_EQ(bytes_of(read_unsaved_work(crash_copy()).edited), bytes_of(document.database()));
}

TEST_F(DocumentTest, a_journal_cut_short_gives_the_edits_before_the_cut) {
    document.keep_journal_in(folder / "journals");
    retitle("first");
    const std::size_t first_size = read_file(crash_copy().journal).size();
    retitle("second");
    const std::string whole = read_file(crash_copy().journal);
    for (std::size_t size = first_size; size < whole.size(); ++size)
        ASSERT_EQ(title(read_unsaved_work({folder.write("cut", whole.substr(0, size)), {}}).edited),
                  "first");
}

TEST_F(DocumentTest, a_journal_stays_small_and_warns_of_a_file_that_has_moved_on) {
    document.save(folder / "a.g");
    document.keep_journal_in(folder / "journals");
    for (char letter = 'A'; letter <= 'z'; ++letter) retitle(std::string(1'000'000, letter));
    EXPECT_LT(read_file(crash_copy().journal).size(), 20'000'000);

    write_database(database_of(ball("theirs")), folder / "a.g");
    const RecoveredWork work = read_unsaved_work(crash_copy());
    EXPECT_THAT(work.saved.warnings, ElementsAre(HasSubstr("has changed since")));
    EXPECT_EQ(title(work.edited).back(), 'z');
    EXPECT_TRUE(work.edited.contains("theirs"));
}

TEST_F(DocumentTest, an_edit_stands_even_if_the_journal_cannot_be_written) {
    document.keep_journal_in(folder.write("journals", "a file is in the way"));
    retitle("a");
    EXPECT_EQ(shown_title(), "a");
    EXPECT_THAT(document.journal_problem(), HasSubstr("cannot be written"));
    std::filesystem::remove(folder / "journals");
    retitle("b");
    EXPECT_EQ(document.journal_problem(), "");
    EXPECT_EQ(title(read_unsaved_work(crash_copy()).edited), "b");
}

/// Touches several objects, so that half of it would show.
void numbered_edit(Database& database, int number) {
    const Attributes filler({{"filler", std::string(number % 5 * 4000, 'x')}});
    database.put(Object::make("made" + std::to_string(number), {}, filler));
    database.erase("made" + std::to_string(number - 7));
    set_title(database, std::to_string(number));
}

/// Edits and saves until it is killed, and writes a byte for each edit that it has finished.
[[noreturn]] void edit_for_ever(const ScratchFolder& folder, int report, int edits_per_save) {
    Document document;
    document.keep_journal_in(folder / "journals");
    document.open(read_database(folder / "a.g").database, folder / "a.g");
    for (int number = 1;; ++number) {
        document.edit("edit", [&](Database& database) { numbered_edit(database, number); });
        if (write(report, "+", 1) != 1) _exit(1);
        if (number % edits_per_save == 0) document.save(document.path());
    }
}

/// Returns how many edits the editor had finished.
int kill_an_editor(const ScratchFolder& folder, std::mt19937& random) {
    std::array<int, 2> ends{};
    EXPECT_EQ(pipe(ends.data()), 0);
    const Descriptor reports(ends[0]);
    const int edits_per_save = int(1 + random() % 40);
    const pid_t child = fork();
    if (child < 0) throw Error("there is no process to kill");
    if (child == 0) edit_for_ever(folder, ends[1], edits_per_save);
    close(ends[1]);

    std::string finished;
    char byte = 0;
    for (auto wanted = 1 + random() % 60; wanted-- > 0 && read(reports.number(), &byte, 1) == 1;)
        finished += byte;
    usleep(random() % 500);
    kill(child, SIGKILL);
    int status = 0;
    waitpid(child, &status, 0);
    EXPECT_EQ(WTERMSIG(status), SIGKILL);
    std::string later;
    EXPECT_TRUE(reports.read_to_end(later));
    return int(finished.size() + later.size());
}

TEST(Crash, killed_at_200_random_moments_the_file_is_whole_and_no_finished_edit_is_lost) {
    const Database start = database_of("title 0\n" + ball("a"));
    const auto is_after_whole_edits = [&](const Database& database) {
        Database expected = start;
        for (int number = 1; number <= std::stoi(title(database)); ++number)
            numbered_edit(expected, number);
        return bytes_of(database) == bytes_of(expected);
    };
    std::mt19937 random(6);
    for (int round = 0; round < 200; ++round) {
        const ScratchFolder folder;
        write_database(start, folder / "a.g");
        const int finished = kill_an_editor(folder, random);

        Database database = read_database(folder / "a.g").database;
        ASSERT_TRUE(is_after_whole_edits(database)) << "round " << round;
        const std::vector<UnsavedWork> works = find_unsaved_work(folder / "journals");
        ASSERT_LE(works.size(), 1);
        if (!works.empty()) database = read_unsaved_work(works[0]).edited;
        ASSERT_TRUE(is_after_whole_edits(database)) << "round " << round;
        ASSERT_GE(std::stoi(title(database)), finished) << "round " << round;
    }
}

} // namespace
} // namespace mortise
