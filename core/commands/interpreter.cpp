#include "mortise/commands/interpreter.h"

#include "mortise/io/file.h"
#include "mortise/io/text.h"
#include "mortise/math/text.h"

#include <fmt/core.h>
#include <tcl.h>

#include <algorithm>
#include <mutex>
#include <set>
#include <sstream>

namespace mortise {
namespace {

constexpr int checks_between_clock_readings = 10;
constexpr std::size_t longest_text = 500'000'000;

// Inside, Tcl spells NUL and the characters beyond U+FFFF in a way of its own.
std::string recode(std::string_view text, decltype(Tcl_ExternalToUtfDString) convert) {
    require_tcl_can_hold(text.size());
    Tcl_Encoding utf8 = Tcl_GetEncoding(nullptr, "utf-8");
    Tcl_DString buffer;
    convert(utf8, text.empty() ? "" : text.data(), static_cast<int>(text.size()), &buffer);
    std::string converted(Tcl_DStringValue(&buffer), Tcl_DStringLength(&buffer));
    Tcl_DStringFree(&buffer);
    Tcl_FreeEncoding(utf8);
    return converted;
}

std::string from_tcl(Tcl_Obj* object) {
    return recode(Tcl_GetString(object), Tcl_UtfToExternalDString);
}

Tcl_Obj* to_tcl(std::string_view text) {
    const std::string converted = recode(text, Tcl_ExternalToUtfDString);
    return Tcl_NewStringObj(converted.data(), static_cast<int>(converted.size()));
}

std::string message_of_current_exception() {
    return JobOutcome{false, std::current_exception()}.message().substr(0, longest_text);
}

/// Runs the body of a Tcl command, since no exception may pass through Tcl's C code.
template <class Body> int answer(Tcl_Interp* tcl, const Body& body) {
    try {
        Tcl_SetObjResult(tcl, to_tcl(body()));
        return TCL_OK;
    } catch (const std::exception&) {
        Tcl_SetObjResult(tcl, to_tcl(message_of_current_exception()));
        return TCL_ERROR;
    }
}

/// Returns the new limit.
Tcl_Time allow_another_moment(Tcl_Interp* tcl) {
    constexpr long moment = 40'000;
    constexpr long second = 1'000'000;
    Tcl_Time limit;
    Tcl_GetTime(&limit);
    limit.sec += (limit.usec + moment) / second;
    limit.usec = (limit.usec + moment) % second;
    Tcl_LimitSetTime(tcl, &limit);
    return limit;
}

Tcl_Interp* new_tcl() {
    static std::once_flag once;
    std::call_once(once, [] {
        Tcl_FindExecutable(nullptr);
        // File names and sourced scripts then mean the same under every locale.
        Tcl_SetSystemEncoding(nullptr, "utf-8");
    });
    return Tcl_CreateInterp();
}

// Tcl's own `unknown` would run a mistyped word as a program, or as a command that it abbreviates.
// Its own `bgerror` would write to the terminal, also about a `vwait` that the user has stopped.
constexpr const char* setup_script = R"(
    set glob_compat_mode 1
    rename puts ::tcl::channel_puts
    rename ::tcl::chan::puts {}
    interp alias {} ::tcl::chan::puts {} ::puts
    rename source ::tcl::source_in_encoding
    proc source {args} {
        if {[llength $args] != 1} { tailcall ::tcl::source_in_encoding {*}$args }
        set script [::tcl::read_script {*}$args]
        set outer [info script]
        info script {*}$args
        try { uplevel 1 $script } finally { info script $outer }
    }
    proc bgerror {message} {
        if {![string match "time limit exceeded*" $message]} { puts stderr $message }
    }
    proc unknown {name args} {
        if {[llength [info procs ::auto_load]] && [auto_load $name]} {
            return [uplevel 1 [list $name {*}$args]]
        }
        ::tcl::no_such_command $name
    }
)";

constexpr const char* child_watching_script = R"(
    trace add execution interp leave {::apply {{call code child operation} {
        if {$code == 0 && [string match cr* [lindex $call 1]]} { ::tcl::adopt_child $child }
    }}}
)";

} // namespace

void require_tcl_can_hold(std::size_t bytes) {
    if (bytes > longest_text)
        throw Error(
            fmt::format("the text would be longer than the limit of {} bytes", longest_text));
}

/// What `interp create` makes inherits the time limit, but not the handler that keeps renewing it.
struct Interpreter::Child {
    Interpreter& owner;
    Tcl_Interp* tcl;
    Tcl_Time renewed_until;

    /// An interpreter belongs to the thread that made it.
    static inline thread_local std::set<Child*> all;

    /// Adopts each interpreter that `parent` makes from now on.
    static void watch_for(Tcl_Interp* parent, Interpreter& owner) {
        Tcl_CreateObjCommand(parent, "::tcl::adopt_child", adopt, &owner, nullptr);
        Tcl_Eval(parent, child_watching_script);
    }

    static int adopt(void* data, Tcl_Interp* parent, int count, Tcl_Obj* const* words) {
        Tcl_Interp* tcl = Tcl_GetSlave(parent, Tcl_GetString(words[count - 1]));
        if (!tcl || tcl == parent) return TCL_OK;
        Interpreter& owner = *static_cast<Interpreter*>(data);
        Child* child = *all.insert(new Child{owner, tcl, allow_another_moment(tcl)}).first;
        Tcl_LimitAddHandler(tcl, TCL_LIMIT_TIME, time_is_up, child, [](void* gone) {
            all.erase(static_cast<Child*>(gone));
            delete static_cast<Child*>(gone);
        });
        // Tcl's own would end the program with the work unsaved.
        Tcl_DeleteCommand(tcl, "exit");
        watch_for(tcl, owner);
        return TCL_OK;
    }

    static void time_is_up(void* data, Tcl_Interp* /*tcl*/) {
        Child& child = *static_cast<Child*>(data);
        if (!child.owner.interrupted_) child.owner.editor_.frontend.stay_responsive();
        if (!child.owner.interrupted_) child.renew();
    }

    /// A limit that a script has set stands.
    void renew() {
        Tcl_Time limit;
        Tcl_LimitGetTime(tcl, &limit);
        if (limit.sec == renewed_until.sec && limit.usec == renewed_until.usec)
            renewed_until = allow_another_moment(tcl);
    }
};

/// The functions that Tcl calls.
struct Interpreter::Bridge {
    static Interpreter& owner(Tcl_Interp* tcl) {
        return *static_cast<Interpreter*>(Tcl_GetAssocData(tcl, "mortise", nullptr));
    }

    static int command(void* data, Tcl_Interp* tcl, int count, Tcl_Obj* const* words) {
        return answer(tcl, [&] {
            std::vector<std::string> arguments;
            for (int i = 1; i < count; ++i) arguments.push_back(from_tcl(words[i]));
            return owner(tcl).call(*static_cast<const Command*>(data), std::move(arguments));
        });
    }

    /// Tcl's own would end the program with the work unsaved.
    static int exit(void* /*data*/, Tcl_Interp* tcl, int count, Tcl_Obj* const* words) {
        return answer(tcl, [&] {
            Interpreter& self = owner(tcl);
            self.call(*find_command("quit"), {});
            if (self.quitting_ && count > 1)
                self.exit_status_ = parse_integer(from_tcl(words[1])).value_or(0);
            return std::string();
        });
    }

    static int no_such_command(void* /*data*/, Tcl_Interp* tcl, int count, Tcl_Obj* const* words) {
        return answer(tcl, [&]() -> std::string {
            const std::string name = from_tcl(words[count - 1]);
            std::vector<std::string> names = owner(tcl).command_names();
            std::ranges::stable_partition(names, [](auto& each) { return find_command(each); });
            const std::string nearest = nearest_name(name, names);
            std::string message = fmt::format("there is no command \"{}\"; ", name);
            message += nearest.empty() ? "\"help\" lists them"
                                       : fmt::format("did you mean \"{}\"?", nearest);
            if (const Command* meant = find_command(nearest))
                message += "\nusage: " + usage_of(*meant);
            throw Error(message);
        });
    }

    /// Tcl's own `source` would have to be told the encoding.
    static int read_script(void* /*data*/, Tcl_Interp* tcl, int count, Tcl_Obj* const* words) {
        return answer(tcl, [&] {
            const std::string path = from_tcl(words[count - 1]);
            Tcl_Obj* expanded =
                path.starts_with('~') ? Tcl_FSGetNormalizedPath(tcl, words[count - 1]) : nullptr;
            bool guessed = false;
            std::string script =
                decode_text(read_file(expanded ? from_tcl(expanded) : path), guessed);
            if (guessed)
                owner(tcl).editor_.frontend.warn(
                    fmt::format("{}: {}", path, guessed_encoding_warning));
            return script;
        });
    }

    /// Sends what is meant for the standard channels to the user, who may be in a window.
    static int puts(void* /*data*/, Tcl_Interp* tcl, int count, Tcl_Obj* const* words) {
        const auto keyword = [&](int index) {
            return std::string_view(Tcl_GetString(words[index]));
        };
        const bool newline = count < 3 || keyword(1) != "-nonewline";
        const int rest = count - (newline ? 1 : 2);
        const std::string_view channel = rest == 2 ? keyword(count - 2) : "stdout";
        if (rest < 1 || rest > 2 || (channel != "stdout" && channel != "stderr")) {
            Tcl_CmdInfo original;
            if (!Tcl_GetCommandInfo(tcl, "::tcl::channel_puts", &original)) return TCL_ERROR;
            return original.objProc(original.objClientData, tcl, count, words);
        }
        return answer(tcl, [&] {
            Frontend& frontend = owner(tcl).editor_.frontend;
            if (channel == "stderr")
                frontend.warn(from_tcl(words[count - 1]));
            else
                frontend.print(from_tcl(words[count - 1]) + (newline ? "\n" : ""));
            return std::string();
        });
    }

    /// Leaving the time limit in the past is what stops an interrupted script.
    static void time_is_up(void* /*data*/, Tcl_Interp* tcl) {
        Interpreter& self = owner(tcl);
        if (!self.interrupted_) self.editor_.frontend.stay_responsive();
        if (!self.interrupted_) allow_another_moment(tcl);
    }
};

/// The lines that run_lines() is working through, for as long as it does.
class Interpreter::ScriptLines {
public:
    using Source = std::function<std::optional<std::string>()>;

    ScriptLines(ScriptLines*& current, const Source& source)
        : current_(current), outer_(std::exchange(current, this)), source_(source) {}
    ScriptLines(const ScriptLines&) = delete;
    ScriptLines& operator=(const ScriptLines&) = delete;
    ~ScriptLines() { current_ = outer_; }

    std::size_t taken() const { return taken_; }
    const std::optional<std::string>& peek() { return ahead_ ? ahead_ : ahead_ = source_(); }
    std::optional<std::string> take() {
        peek();
        ++taken_;
        return std::exchange(ahead_, std::nullopt);
    }

private:
    ScriptLines*& current_;
    ScriptLines* outer_;
    const Source& source_;
    std::optional<std::string> ahead_;
    std::size_t taken_ = 0;
};

Interpreter::Interpreter(Editor& editor) : editor_(editor), tcl_(new_tcl()) {
    Tcl_SetAssocData(tcl_, "mortise", nullptr, this);
    // Without its script library Tcl lacks `clock format` and packages, and nothing else.
    Tcl_Init(tcl_);
    Tcl_Eval(tcl_, setup_script);
    Child::watch_for(tcl_, *this);
    Tcl_CreateObjCommand(tcl_, "exit", Bridge::exit, nullptr, nullptr);
    Tcl_CreateObjCommand(tcl_, "puts", Bridge::puts, nullptr, nullptr);
    Tcl_CreateObjCommand(tcl_, "::tcl::no_such_command", Bridge::no_such_command, nullptr, nullptr);
    Tcl_CreateObjCommand(tcl_, "::tcl::read_script", Bridge::read_script, nullptr, nullptr);
    for (const CommandGroup& group : command_groups())
        for (const Command& command : group.commands)
            Tcl_CreateObjCommand(tcl_, std::string(command.name).c_str(), Bridge::command,
                                 const_cast<Command*>(&command), nullptr);
    Tcl_LimitAddHandler(tcl_, TCL_LIMIT_TIME, Bridge::time_is_up, nullptr, nullptr);
}

Interpreter::~Interpreter() {
    Tcl_DeleteInterp(tcl_);
}

Reply Interpreter::run(std::string_view script) {
    return evaluate(script, TCL_EVAL_GLOBAL);
}

Reply Interpreter::run_here(std::string_view script) {
    return evaluate(script, 0);
}

Reply Interpreter::evaluate(std::string_view script, int flags) {
    if (depth_++ == 0) {
        interrupted_ = false;
        allow_another_moment(tcl_);
        for (Child* child : Child::all)
            if (&child->owner == this) child->renew();
        Tcl_LimitSetGranularity(tcl_, TCL_LIMIT_TIME, checks_between_clock_readings);
        Tcl_LimitTypeSet(tcl_, TCL_LIMIT_TIME);
    }
    Reply reply;
    try {
        const int status = Tcl_EvalObjEx(tcl_, to_tcl(script), flags);
        reply = {status == TCL_OK, from_tcl(Tcl_GetObjResult(tcl_))};
    } catch (const std::exception&) {
        reply = {false, message_of_current_exception()};
    }
    if (--depth_ == 0) Tcl_LimitTypeReset(tcl_, TCL_LIMIT_TIME);

    if (exit_status_ != 0) return {false, fmt::format("exit {}", exit_status_)};
    if (quitting_) return {};
    if (interrupted_) return {false, "stopped"};
    return reply;
}

Reply Interpreter::run_words(std::span<const std::string> words) {
    return run(join_list(words));
}

bool Interpreter::run_lines(const std::function<std::optional<std::string>()>& next_line) {
    bool all_ok = true;
    ScriptLines lines(script_, next_line);
    interrupted_ = false;
    for (bool more = true; more && !quitting_ && !interrupted_;) {
        const std::size_t first_line = lines.taken() + 1;
        std::string command;
        do {
            const std::optional<std::string> line = lines.take();
            more = line.has_value();
            command += line.value_or("") + '\n';
        } while (more && !is_complete(command));

        const Reply reply = run(command);
        all_ok = all_ok && reply.ok;
        if (!reply.ok)
            editor_.frontend.warn(fmt::format("line {}: {}", first_line, reply.text));
        else if (!reply.text.empty())
            editor_.frontend.print(reply.text + (reply.text.ends_with('\n') ? "" : "\n"));
    }
    return all_ok;
}

bool Interpreter::run_lines(std::string_view script) {
    std::istringstream lines{std::string(script)};
    return run_lines([&]() -> std::optional<std::string> {
        std::string line;
        return std::getline(lines, line) ? std::optional(line) : std::nullopt;
    });
}

std::optional<std::string> Interpreter::ask(std::string_view prompt) {
    if (std::optional<std::string> answer = editor_.frontend.ask(prompt)) return answer;
    if (!script_ || !script_->peek()) return std::nullopt;
    std::string word;
    std::string more;
    std::istringstream(*script_->peek()) >> word >> more;
    // One word alone may be an object that is named like a command.
    const bool is_name = more.empty() && editor_.document.database().contains(word);
    const bool is_command = Tcl_FindCommand(tcl_, word.c_str(), nullptr, 0) && !is_name;
    return is_command || word.starts_with('#') ? std::nullopt : script_->take();
}

bool Interpreter::is_complete(std::string_view script) {
    return Tcl_CommandComplete(std::string(script).c_str()) != 0;
}

std::vector<std::string> Interpreter::command_names() {
    const Reply reply = run("::lsort [::info commands]");
    return reply.ok ? split_list(reply.text) : std::vector<std::string>();
}

void Interpreter::interrupt() {
    if (depth_ == 0) return;
    interrupted_ = true;
    Tcl_Time long_ago{};
    Tcl_LimitSetTime(tcl_, &long_ago);
    Tcl_LimitSetGranularity(tcl_, TCL_LIMIT_TIME, 1);
}

void Interpreter::quit() {
    quitting_ = true;
    interrupt();
}

std::string Interpreter::call(const Command& command, std::vector<std::string> arguments) {
    try {
        if (interrupted_) throw Cancelled();
        expand_patterns(command, arguments);
        if (arguments.size() < command.fewest_arguments ||
            arguments.size() > command.most_arguments)
            throw UsageError();
        Call use{*this, editor_, command.name, std::move(arguments)};
        return command.run(use);
    } catch (const UsageError& error) {
        const std::string_view cause = error.what();
        throw Error((cause.empty() ? "" : fmt::format("{}: {}\n", command.name, cause)) +
                    "usage: " + usage_of(command));
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", command.name, error.what()));
    } catch (const Cancelled&) {
        throw Error(fmt::format("{}: cancelled", command.name));
    }
}

void Interpreter::expand_patterns(const Command& command, std::vector<std::string>& arguments) {
    if (command.first_pattern >= arguments.size()) return;
    int enabled = 0;
    Tcl_Obj* mode = Tcl_GetVar2Ex(tcl_, "glob_compat_mode", nullptr, TCL_GLOBAL_ONLY);
    if (!mode || Tcl_GetBooleanFromObj(nullptr, mode, &enabled) != TCL_OK || !enabled) return;

    const Database& database = editor_.document.database();
    std::vector<std::string> expanded;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        const std::string& word = arguments[i];
        const bool is_pattern = i >= command.first_pattern &&
                                word.find_first_of("*?[") != std::string::npos &&
                                !database.contains(word);
        std::vector<std::string> names;
        if (is_pattern) names = matching_names(database, word);
        if (names.empty()) names.push_back(word);
        expanded.insert(expanded.end(), names.begin(), names.end());
    }
    arguments = std::move(expanded);
}

} // namespace mortise
