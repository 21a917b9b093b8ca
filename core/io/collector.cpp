#include "mortise/io/collector.h"

#include "mortise/model/globals.h"

#include <fmt/core.h>

#include <utility>

namespace mortise {
namespace {

/// A, B ... Z, AA, AB and so on, from 1.
std::string letters(std::size_t number) {
    std::string text;
    for (; number > 0; number = (number - 1) / 26)
        text.insert(text.begin(), char('A' + (number - 1) % 26));
    return text;
}

} // namespace

void Collector::add(ObjectPtr object) {
    if (const std::string& damage = object->body().damage; !damage.empty())
        warn(fmt::format("{} is kept, but cannot be read: {}", object->name(), damage));
    objects_.push_back(std::move(object));
}

ObjectPtr* Collector::find(const std::string& name) {
    for (; indexed_ < objects_.size(); ++indexed_)
        index_of_.try_emplace(objects_[indexed_]->name(), indexed_);
    const auto entry = index_of_.find(name);
    return entry == index_of_.end() ? nullptr : &objects_[entry->second];
}

void Collector::change_globals(const std::function<void(Database&)>& change) {
    const std::string name(global_name);
    if (!find(name)) add(new_database().at(name));
    Database globals({*find(name)});
    change(globals);
    *find(name) = globals.at(name);
}

Database Collector::take_database() {
    std::ranges::stable_sort(objects_, {}, &Object::name);
    std::vector<ObjectPtr> firsts;
    std::vector<ObjectPtr> duplicates;
    firsts.reserve(objects_.size());
    for (ObjectPtr& object : std::exchange(objects_, {})) {
        const bool is_new = firsts.empty() || firsts.back()->name() != object->name();
        (is_new ? firsts : duplicates).push_back(std::move(object));
    }

    Database database(std::move(firsts));
    std::unordered_map<std::string, std::size_t> tries;
    for (const ObjectPtr& duplicate : duplicates) {
        std::string name = duplicate->name();
        while (database.contains(name))
            name = letters(++tries[duplicate->name()]) + '_' + duplicate->name();
        warn(fmt::format("another object is named {} too, and has become {}", duplicate->name(),
                         name));
        database.put(duplicate->with_name(name));
    }
    return database;
}

} // namespace mortise
